package reading

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

func formula(expression string) string {
	const longest = 400
	return shorten(expression, longest)
}

func formulaCell(expression string) cell { return cell{text: oneLine(formula(expression))} }

func (r *results) parameterTable() *table {
	t := r.table("the parameters", 1, "Parameter", "Value", "Unit", "Formula")
	t.remarks = true
	return t
}

func (r *results) listParameters() {
	if r.Written != nil {
		r.listDeclaredParameters()
		return
	}
	t := r.parameterTable()
	for _, p := range r.shownParameters() {
		values := r.valuesOf(p) + bracketed(r.origin(func(name string) bool { return name == p.Name }))
		t.add(exactly(p.Name, values, p.Unit, formula(p.Definition)))
	}
	r.cut(maxInputs, len(r.Parameters), "parameters")
}

// origin says what gives some parameters their values, beside their declaration.
func (r *results) origin(among func(name string) bool) string {
	has := func(names []string) bool { return slices.ContainsFunc(names, among) }
	given := choose(has(r.Swept), "swept", choose(has(r.Varied), "by case", ""))
	if !has(r.fitted) {
		return given
	}
	return "fitted" + choose(given == "", "", " or "+given)
}

// shownParameters prefers, where not all fit, those that vary or are described.
func (r *results) shownParameters() []reports.Variable {
	notable := func(p reports.Variable) bool {
		return p.Source+p.Doc+p.Unit != "" || slices.Contains(r.Swept, p.Name) || slices.Contains(r.Varied, p.Name)
	}
	rest := slices.DeleteFunc(slices.Clone(r.Parameters), notable)
	return head(append(filter(r.Parameters, notable), rest...), maxInputs)
}

// valuesOf lists the values that a parameter takes or, if they are many, gives their range.
func (r *results) valuesOf(p reports.Variable) string {
	const mostListed = 6
	i := indexOf(r.Parameters, p.Name)
	var values []float64
	for _, one := range r.runs {
		if x := at(one.Parameters, i); !math.IsNaN(x) {
			values = append(values, x)
		}
	}
	slices.Sort(values)
	values = slices.Compact(values)
	if len(values) > mostListed {
		return between(inputOf(p)(values[0]), inputOf(p)(values[len(values)-1]))
	}
	var texts []string
	for _, x := range values {
		texts = append(texts, inputOf(p)(x))
	}
	return strings.Join(slices.Compact(texts), ", ")
}

func (r *results) listCases() {
	inCases := filter(r.runs, func(one *run) bool { return one.Case != "" })
	if len(inCases) == 0 {
		return
	}
	cases := groupBy(inCases, func(one *run) string { return one.Case })
	varied := r.gather(r.Varied)
	t := r.table("the cases", 1, "Case")
	for _, q := range head(varied, maxColumns) {
		t.columns = append(t.columns, columns(q.Name+bracketed(q.Unit))...)
	}
	for _, runs := range head(cases, maxInputs) {
		row := []string{runs[0].Case}
		values := r.variedIn(runs)
		for _, q := range head(varied, maxColumns) {
			row = append(row, q.namedRange(values, inputOf(q.Variable)))
		}
		t.add(exactly(row...))
	}
	r.cut(maxInputs, len(cases), "cases")
	r.cut(maxColumns, len(varied), "parameters")
}

// variedIn has a row for each sweep point, with the values of the parameters that cases set.
func (r *results) variedIn(runs []*run) (rows [][]float64) {
	for _, parameters := range parametersOf(runs) {
		row := make([]float64, len(r.Varied))
		for k, name := range r.Varied {
			i, known := r.parameterIndex[name]
			row[k] = choose(known, at(parameters, i), math.NaN())
		}
		rows = append(rows, row)
	}
	return rows
}

func (r *results) listModel() {
	m, metrics := r.Model, r.Metrics
	if r.Written != nil {
		m, metrics = r.Written.Model, r.Written.Metrics
		r.listStatesAndFlows(m)
	} else {
		r.listStates(m)
	}
	r.listDefinitions("Control", "Range", m.Controls, func(bounds string) cell { return cell{text: oneLine(bounds)} })
	r.listDefinitions("Term", "Definition", m.Terms, formulaCell)
	r.listDefinitions("Output", "Definition", m.Outputs, formulaCell)
	r.listDefinitions("Metric", "Definition", metrics, formulaCell)
	r.listEvents(m.Events)
}

func (r *results) listStates(m reports.Model) {
	t := r.table("the states", 1, "State", "At time 0", "Change per "+cmp.Or(r.Time.Unit, "day"), "Unit")
	t.remarks = true
	terms := termsOfChange(m)
	for _, s := range head(m.States, maxInputs) {
		change := cmp.Or(strings.TrimSpace(strings.Join(terms[s.Name], " ")), "0")
		t.add(exactly(s.Name, formula(s.Definition), formula(change), s.Unit))
	}
	r.cut(maxInputs, len(m.States), "states")
}

func (r *results) listDefinitions(kind, heading string, variables []reports.Variable, show func(string) cell) {
	things := strings.ToLower(kind) + "s"
	t := r.table("the "+things, 1, kind, heading, "Unit")
	t.remarks = true
	for _, v := range head(variables, maxInputs) {
		t.add(exactly(v.Name), []cell{show(v.Definition)}, exactly(v.Unit))
	}
	r.cut(maxInputs, len(variables), things)
}

// termsOfChange has each state's equation in parts: its derivative, its inflows, and its outflows.
func termsOfChange(m reports.Model) map[string][]string {
	terms := map[string][]string{}
	for state, derivative := range m.Derivatives {
		terms[state] = []string{derivative}
	}
	for _, f := range m.Flows {
		terms[f.To] = append(terms[f.To], choose(len(terms[f.To]) > 0, "+ "+enclosed(f.Rate), f.Rate))
	}
	for _, f := range m.Flows {
		terms[f.From] = append(terms[f.From], choose(len(terms[f.From]) > 0, "- ", "-")+enclosed(f.Rate))
	}
	return terms
}

// enclosed puts a sum in brackets.
func enclosed(expression string) string {
	depth := 0
	for _, r := range expression {
		switch {
		case r == '(':
			depth++
		case r == ')':
			depth--
		case depth == 0 && (r == '+' || r == '-'):
			return "(" + expression + ")"
		}
	}
	return expression
}
