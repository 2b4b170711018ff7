package reports

import (
	"math"
	"slices"
	"strings"
)

// fewMembers is how many members of a family are named one by one, in a sentence or a table of something else.
const fewMembers = 4

// A quantity is what a reader takes for one thing: a plain variable, or a whole family.
type quantity struct {
	Variable
	// family is nil for a plain variable, which is its own only member.
	family  *Family
	members []Member
}

// quantitiesOf puts the plain variables first, since totals lead where there is not room for all.
func quantitiesOf(variables []Variable) []quantity {
	var plain, grouped []quantity
	met := map[*Family]bool{}
	for i, v := range variables {
		switch {
		case v.Family == nil || len(v.Family.Members) == 1:
			plain = append(plain, quantity{Variable: v, members: []Member{{Index: i}}})
		case !met[v.Family]:
			met[v.Family] = true
			grouped = append(grouped, v.Family.quantity(v.Family.Members))
		}
	}
	return append(plain, grouped...)
}

// quantity has a title that shows the subscripts, as its name does.
func (f *Family) quantity(members []Member) quantity {
	q := quantity{f.Variable, f, members}
	if q.Title != "" {
		q.Title += " [" + strings.Join(f.Indices(), ", ") + "]"
	}
	return q
}

func (q quantity) grouped() bool { return q.family != nil }

func (q quantity) hasMany() bool { return len(q.members) > fewMembers }

// span is the range over the members, of values that are in the order of the variables.
func (q quantity) span(values []float64) span[Member] {
	return spanOf(q.members, func(m Member) float64 { return at(values, m.Index) })
}

// A memberIn is one member in one run.
type memberIn struct {
	Member
	run *Run
}

// spanOver is the range over the members and the runs.
func (q quantity) spanOver(runs []*Run, value func(run *Run, index int) float64) span[memberIn] {
	var ends []memberIn
	for _, run := range runs {
		if s := spanOf(q.members, func(m Member) float64 { return value(run, m.Index) }); !s.empty() {
			ends = append(ends, memberIn{s.lowest, run}, memberIn{s.highest, run})
		}
	}
	return spanOf(ends, func(m memberIn) float64 { return value(m.run, m.Index) })
}

// cell is the Markdown of the value, or of the range over the members.
func (q quantity) cell(values []float64) string { return Escape(q.span(values).text(q.result)) }

// rangeInWords is "0.5", or "0 (young) to 0.5 (old and 3 more)": the range over the members in some rows of inputs.
func (q quantity) rangeInWords(rows [][]float64, format func(float64) string) string {
	low, high := math.Inf(1), math.Inf(-1)
	for _, values := range rows {
		if s := q.span(values); !s.empty() {
			low, high = min(low, s.low), max(high, s.high)
		}
	}
	if low > high {
		return ""
	}
	end := func(x float64) string {
		var names []string
		for _, m := range q.members {
			ties := func(values []float64) bool { return math.Abs(at(values, m.Index)-x) <= tie*math.Abs(x)+noise }
			if slices.ContainsFunc(rows, ties) {
				names = append(names, m.Label)
			}
		}
		if len(names) == len(q.members) {
			return format(x)
		}
		if len(names) > 1 && len(q.family.Groups) > 1 {
			names[0] = "[" + names[0] + "]" // or its subscripts would read as a list of members
		}
		return noted(format(x), enumerate(names, 1))
	}
	if !q.grouped() || format(low) == format(high) {
		return between(format(low), format(high))
	}
	return between(end(low), end(high))
}

// parametersOf has the values at each case and sweep point, which the runs of its strategies share.
func (r *report) parametersOf(runs []*Run) (rows [][]float64) {
	for _, run := range runs {
		rows = append(rows, run.Parameters)
	}
	return slices.CompactFunc(rows, slices.Equal)
}

// extremesInWords is "is 3 for each member", or "ranges from 3 (young) to 5 (old)".
func (r *report) extremesInWords(q quantity, runs []*Run) string {
	s := q.spanOver(runs, metricAt)
	if s.empty() {
		return "has no value"
	}
	var where string
	lacksValue := func(run *Run) bool {
		return slices.ContainsFunc(q.members, func(m Member) bool { return math.IsNaN(at(run.Metrics, m.Index)) })
	}
	if slices.ContainsFunc(runs, lacksValue) {
		where = " where it has a value"
	}
	if q.amount(s.low) == q.amount(s.high) {
		return "is " + q.amount(s.low) + " for each member" + where
	}
	name := func(m memberIn) string { return join("; ", m.Label, choose(len(runs) > 1, r.label(m.run), "")) }
	low, high := q.notedAmount(s.low, name(s.lowest)), q.notedAmount(s.high, name(s.highest))
	return "ranges from " + low + " to " + high + where
}

func metricAt(run *Run, i int) float64 { return at(run.Metrics, i) }

// memberLabel names a variable within its family.
func (r *report) memberLabel(name string) string {
	i, known := r.metricIndex[name]
	if !known || r.Metrics[i].Family == nil {
		return ""
	}
	members := r.Metrics[i].Family.Members
	return members[slices.IndexFunc(members, func(m Member) bool { return m.Index == i })].Label
}

// gather makes one quantity of the named members of a family, where those are many. Its members index names.
func (r *report) gather(names []string) (gathered []quantity) {
	positions := map[string]int{}
	sizes := map[*Family]int{}
	for i, name := range names {
		positions[name] = i
		sizes[r.variable(name).Family]++
	}
	met := map[*Family]bool{}
	for i, name := range names {
		switch v := r.variable(name); {
		case v.Family == nil || sizes[v.Family] <= fewMembers:
			gathered = append(gathered, quantity{Variable: v, members: []Member{{Index: i}}})
		case !met[v.Family]:
			met[v.Family] = true
			var members []Member
			for _, m := range v.Family.Members {
				if position, named := positions[r.Parameters[m.Index].Name]; named {
					members = append(members, Member{Index: position, Label: m.Label})
				}
			}
			gathered = append(gathered, v.Family.quantity(members))
		}
	}
	return gathered
}

func indexByName(variables []Variable) map[string]int {
	index := make(map[string]int, len(variables))
	for i, v := range variables {
		index[v.Name] = i
	}
	return index
}
