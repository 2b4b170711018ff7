package schema

// Assign spells out NAME=VALUE, from outside the files, over the groups of an experiment. It returns
// a value for each member that name stands for, or else a Problem without a position. It is not meant for callers.
func (p *Project) Assign(experiment, name, value string) (map[string]Expression, *Problem) {
	if p.source == nil || p.source.scopes[experiment] == nil {
		return map[string]Expression{name: value}, nil
	}
	values, fault := p.source.scopes[experiment].names.Assign(name, value)
	if fault != nil {
		return nil, &Problem{Message: fault.Message, Hint: fault.Hint}
	}
	return values, nil
}
