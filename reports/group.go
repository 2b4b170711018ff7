package reports

import "strings"

// A Group is what a subscript runs over. It is not meant for callers.
type Group struct {
	Name    string
	Members []string
}

// A Family is the variables that differ only in their subscripts. Its own name is like "C[age, age']".
// It is not meant for callers.
type Family struct {
	Variable
	// Groups has one for each subscript.
	Groups []Group
	// Members are in the order of the groups, the last fastest. Not every combination need have one.
	Members []Member
}

// Indices lists the subscripts in the family's name.
func (f *Family) Indices() []string {
	_, list, _ := strings.Cut(strings.TrimSuffix(f.Name, "]"), "[")
	return strings.Split(list, ", ")
}

// A Member is one variable of a Family. It is not meant for callers.
type Member struct {
	// Index is its position in the list that holds it, such as Experiment.Metrics.
	Index int
	// At is its position in each of the family's groups, and Label names it there: "65+, North".
	At    []int
	Label string
}

// Written is what an experiment with groups declares, with its subscripts. It is not meant for callers.
type Written struct {
	Groups     []Group
	Model      Model
	Metrics    []Variable
	Parameters []Declaration
}

// A Declaration gives some parameters their values. It is not meant for callers.
type Declaration struct {
	Variable
	// Parameters are positions in Experiment.Parameters.
	Parameters []int
}

// A Given is a series, or the members of one that come from the same source. It is not meant for callers.
type Given struct {
	Variable
	// File is empty where the levels are listed.
	File   string
	Linear bool
	// EarliestEnd and LatestEnd span the times of the members' last levels.
	EarliestEnd, LatestEnd float64
}

// A Past is what was done before strategies act. It is not meant for callers.
type Past struct {
	Until float64
	// CarriedOn is true where the past goes on to the horizon, for want of a strategy.
	CarriedOn bool
	Controls  []Setting
}

// A Setting is how a control, or several members of one, is set. It is not meant for callers.
type Setting struct {
	Control string
	// Rule is empty where there are Levels. Both are where the levels differ by member.
	Rule   string
	Levels []Level
}

// A Level is an expression that holds from a time until the next Level. It is not meant for callers.
type Level struct {
	From  float64
	Value string
}
