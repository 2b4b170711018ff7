package reading

import (
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

// fewMembers is how many members of a family format 3 names one by one, among other things.
const fewMembers = 4

type member = reports.Member

// A quantity is what format 3 shows as one thing: a plain variable, or a whole family.
type quantity struct {
	reports.Variable
	// family is nil for a plain variable, which is its own only member.
	family  *reports.Family
	members []member
}

func plainQuantity(v reports.Variable, index int) quantity {
	return quantity{Variable: v, members: []member{{Index: index}}}
}

func familyQuantity(family *reports.Family, members []member) quantity {
	q := quantity{family.Variable, family, members}
	if q.Title != "" {
		q.Title += subscriptsAfterTitle(q.Variable)
	}
	return q
}

// quantitiesOf puts the plain variables first.
func quantitiesOf(variables []reports.Variable) []quantity {
	var plain, grouped []quantity
	met := map[*reports.Family]bool{}
	for i, v := range variables {
		switch {
		case v.Family == nil || len(v.Family.Members) == 1:
			plain = append(plain, plainQuantity(v, i))
		case !met[v.Family]:
			met[v.Family] = true
			grouped = append(grouped, familyQuantity(v.Family, v.Family.Members))
		}
	}
	return append(plain, grouped...)
}

// gather makes one quantity of the named parameters of a family, where those are many. Its members index names.
func (r *results) gather(names []string) (gathered []quantity) {
	positions := map[string]int{}
	sizes := map[*reports.Family]int{}
	for i, name := range names {
		positions[name] = i
		sizes[r.variable(name).Family]++
	}
	met := map[*reports.Family]bool{}
	for i, name := range names {
		switch v := r.variable(name); {
		case v.Family == nil || sizes[v.Family] <= fewMembers:
			gathered = append(gathered, plainQuantity(v, i))
		case !met[v.Family]:
			met[v.Family] = true
			var members []member
			for _, m := range v.Family.Members {
				if position, named := positions[r.Parameters[m.Index].Name]; named {
					members = append(members, member{Index: position, Label: m.Label})
				}
			}
			gathered = append(gathered, familyQuantity(v.Family, members))
		}
	}
	return gathered
}

func (q quantity) grouped() bool { return q.family != nil }

func (q quantity) hasMany() bool { return len(q.members) > fewMembers }

// span is the range over the members, of values that are in the order of the variables.
func (q quantity) span(values []float64) span[member] {
	return spanOf(q.members, func(m member) float64 { return at(values, m.Index) })
}

// result is the value, or the range over the members.
func (q quantity) result(values []float64) string { return q.span(values).text(resultOf(q.Variable)) }

// A memberIn is one member in one run.
type memberIn struct {
	member
	run *run
}

// spanOver is the range over the members and the runs.
func (q quantity) spanOver(runs []*run, value func(of *run, index int) float64) span[memberIn] {
	var extremes []memberIn
	for _, one := range runs {
		if s := spanOf(q.members, func(m member) float64 { return value(one, m.Index) }); !s.empty() {
			extremes = append(extremes, memberIn{s.lowest, one}, memberIn{s.highest, one})
		}
	}
	return spanOf(extremes, func(m memberIn) float64 { return value(m.run, m.Index) })
}

// namedRange is "0.5", or "0 (young) to 0.5 (old and 3 more)": the range over the members in some rows of inputs.
func (q quantity) namedRange(rows [][]float64, n notation) string {
	low, high := math.Inf(1), math.Inf(-1)
	for _, values := range rows {
		if s := q.span(values); !s.empty() {
			low, high = min(low, s.low), max(high, s.high)
		}
	}
	switch {
	case low > high:
		return ""
	case !q.grouped() || n(low) == n(high):
		return between(n(low), n(high))
	}
	return between(n(low)+bracketed(q.membersAt(low, rows)), n(high)+bracketed(q.membersAt(high, rows)))
}

// membersAt names the first member that has a value in some row, and counts the others. It is empty if all have it.
func (q quantity) membersAt(x float64, rows [][]float64) string {
	having := filter(q.members, func(m member) bool {
		ties := func(values []float64) bool { return math.Abs(at(values, m.Index)-x) <= tie*math.Abs(x)+noise }
		return slices.ContainsFunc(rows, ties)
	})
	switch len(having) {
	case 0, len(q.members):
		return ""
	case 1:
		return having[0].Label
	}
	first := choose(len(q.family.Groups) > 1, "["+having[0].Label+"]", having[0].Label)
	return first + " and " + given(float64(len(having)-1)) + " more"
}

// memberLabel names a metric within its family. It is empty for a plain one.
func (r *results) memberLabel(metric string) string {
	i, known := r.metricIndex[metric]
	if !known || r.Metrics[i].Family == nil {
		return ""
	}
	for _, m := range r.Metrics[i].Family.Members {
		if m.Index == i {
			return m.Label
		}
	}
	return ""
}

// stemOf is a name without its subscripts.
func stemOf(name string) string {
	stem, _, _ := strings.Cut(name, "[")
	return strings.TrimSpace(stem)
}

// subscriptsAfterTitle is " [65+, North]" or " [age, region]", and empty for a plain name.
func subscriptsAfterTitle(v reports.Variable) string {
	_, subscripts, grouped := strings.Cut(v.Name, "[")
	if !grouped {
		return ""
	}
	// A member's name has no space between its subscripts, and a subscript may hold a comma.
	if v.Family != nil {
		for _, m := range v.Family.Members {
			if sameButForSpaces(m.Label+"]", subscripts) {
				return " [" + m.Label + "]"
			}
		}
	}
	return " [" + subscripts
}

func sameButForSpaces(a, b string) bool {
	return strings.ReplaceAll(a, " ", "") == strings.ReplaceAll(b, " ", "")
}

func semicolons(parts ...string) string {
	return strings.Join(filter(parts, func(part string) bool { return part != "" }), "; ")
}
