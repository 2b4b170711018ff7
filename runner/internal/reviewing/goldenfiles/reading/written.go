package reading

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/reports"
)

// maxListedMembers is how many members of a group are listed.
const maxListedMembers = 50

func (r *results) listGroups() {
	if r.Written == nil {
		return
	}
	t := r.table("the groups", 1, "Group", "Size", "Members, in order")
	for _, g := range head(r.Written.Groups, maxInputs) {
		names := g.Members
		if len(names) > maxListedMembers {
			names = slices.Concat(names[:maxListedMembers-1], []string{"…"}, names[len(names)-1:])
		}
		t.add(exactly(g.Name, strconv.Itoa(len(g.Members)), strings.Join(names, ", ")))
	}
	r.cut(maxInputs, len(r.Written.Groups), "groups")
}

// listDeclaredParameters has a row for each declaration, and then the values of members that differ.
func (r *results) listDeclaredParameters() {
	t := r.parameterTable()
	for _, d := range head(r.Written.Parameters, maxInputs) {
		t.add(exactly(d.Name, r.declaredValues(d), d.Unit, formula(d.Definition)))
	}
	r.cut(maxInputs, len(r.Written.Parameters), "parameters")
	differing := filter(quantitiesOf(r.Parameters), r.differsByMember)
	for _, g := range r.Written.Groups {
		isOver := func(q quantity) bool { return len(q.family.Groups) == 1 && q.family.Groups[0].Name == g.Name }
		if len(g.Members) <= maxMembers {
			r.listVectors(g, filter(differing, isOver))
		}
	}
	isLarge := func(g reports.Group) bool { return len(g.Members) > maxMemberColumns }
	for _, q := range differing {
		if len(q.family.Groups) == 2 && !slices.ContainsFunc(q.family.Groups, isLarge) {
			r.listMatrix(q)
		}
	}
}

func (r *results) differsByMember(q quantity) bool {
	return q.grouped() && slices.ContainsFunc(r.runs, func(one *run) bool {
		first := at(one.Parameters, q.members[0].Index)
		return slices.ContainsFunc(q.members, func(m member) bool { return at(one.Parameters, m.Index) != first })
	})
}

func (r *results) declaredValues(d reports.Declaration) string {
	declared := map[int]bool{}
	for _, i := range d.Parameters {
		declared[i] = true
	}
	note := r.origin(func(name string) bool { return declared[r.parameterIndex[name]] })
	first := r.Parameters[d.Parameters[0]]
	if len(d.Parameters) == 1 {
		return r.valuesOf(first) + bracketed(note)
	}
	members := filter(first.Family.Members, func(m member) bool { return declared[m.Index] })
	return commas(familyQuantity(first.Family, members).namedRange(parametersOf(r.runs), inputOf(d.Variable)), note)
}

// parametersOf has the values at each case and sweep point, which the runs of its strategies share.
func parametersOf(runs []*run) (rows [][]float64) {
	for _, one := range runs {
		rows = append(rows, one.Parameters)
	}
	return slices.CompactFunc(rows, slices.Equal)
}

func (r *results) listVectors(g reports.Group, vectors []quantity) {
	for some := range slices.Chunk(head(vectors, maxInputs), maxColumns) {
		t := r.table("the parameters by "+g.Name, 1, g.Name)
		t.addMembers(g, len(some))
		for i, q := range some {
			t.columns = append(t.columns, columns(q.Name+bracketed(q.Unit))...)
			for _, m := range q.members {
				t.rows[m.At[0]][1+i] = r.memberValues(m)
			}
		}
	}
}

func (r *results) listMatrix(q quantity) {
	indices, across := q.family.Indices(), q.family.Groups[1].Members
	sides := all(word("row", "column"), say(indices[0]), word("column", "row"), say(indices[1]))
	t := r.familyTable(q, sides, append([]string{indices[0] + " ↓, " + indices[1] + " →"}, across...)...)
	t.addMembers(q.family.Groups[0], len(across))
	for _, m := range q.members {
		t.rows[m.At[0]][1+m.At[1]] = r.memberValues(m)
	}
}

// addMembers begins a row for each member, with so many empty cells.
func (t *table) addMembers(g reports.Group, cells int) {
	t.literal = true
	for _, name := range g.Members {
		t.add(exactly(name), make([]cell, cells))
	}
}

func (r *results) memberValues(m member) cell {
	values := spanOf(r.runs, func(one *run) float64 { return at(one.Parameters, m.Index) })
	return cell{text: values.text(inputOf(r.Parameters[m.Index]))}
}

func (r *results) listStatesAndFlows(m reports.Model) {
	r.listDefinitions("State", "At time 0", m.States, initial)
	unit := cmp.Or(r.Time.Unit, "day")
	t := r.table("the flows", 0, "Flow from", "Flow to", "Amount per "+unit)
	for _, flow := range head(m.Flows, maxInputs) {
		t.add(exactly(flow.From, flow.To, formula(flow.Rate)))
	}
	r.cut(maxInputs, len(m.Flows), "flows")
	t = r.table("the derivatives", 1, "State", "Change per "+unit+choose(len(m.Flows) > 0, ", beside its flows", ""))
	for _, state := range head(slices.SortedFunc(maps.Keys(m.Derivatives), naturally), maxInputs) {
		t.add(exactly(state, formula(m.Derivatives[state])))
	}
	r.cut(maxInputs, len(m.Derivatives), "derivatives")
}

// initial is a formula or, as in "by member, from people.csv: 1 to 8", a range after the name of its source.
func initial(definition string) cell {
	const lead = "by member"
	if !strings.HasPrefix(definition, lead) {
		return formulaCell(definition)
	}
	rangeIn := func(text string) string { return text[strings.LastIndex(text, ": ")+1:] }
	return cell{oneLine(definition), func(text string) bool {
		return strings.HasPrefix(text, lead) && sameText(rangeIn(definition), rangeIn(text))
	}}
}

// naturally orders text with runs of digits as numbers: "x2" before "x10".
func naturally(a, b string) int { return cmp.Compare(padded(a), padded(b)) }

func padded(text string) string {
	const width = 20
	return numerals.ReplaceAllStringFunc(text, func(digits string) string {
		return strings.Repeat("0", max(width-len(digits), 0)) + digits
	})
}
