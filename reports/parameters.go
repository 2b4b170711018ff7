package reports

import (
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// Tabulates reports whether a report has a table of each value of a family of parameters. Any other needs a figure.
// It is not meant for callers.
func (f *Family) Tabulates() bool {
	switch len(f.Groups) {
	case 1:
		return len(f.Groups[0].Members) <= maxMembers
	case 2:
		return max(len(f.Groups[0].Members), len(f.Groups[1].Members)) <= maxMemberColumns
	}
	return false
}

// writeDeclaredParameters has a row for each declaration, and then the values of the members.
func (r *report) writeDeclaredParameters() {
	var rows [][]string
	for _, d := range head(r.Written.Parameters, maxInputs) {
		rows = append(rows, []string{
			markdown.Code(d.Name), Escape(r.declaredValues(d)), Escape(d.Unit), formula(d.Definition), d.meaning(),
			Escape(d.Source),
		})
	}
	r.doc.Table(markdown.Labels("Parameter", "Value", "Unit", "Formula", "Meaning", "Source"), rows)
	r.cut(maxInputs, len(r.Written.Parameters), "parameters", "runs")
	differing := slices.DeleteFunc(quantitiesOf(r.Parameters), func(q quantity) bool {
		return !q.grouped() || !q.family.Tabulates() || !r.differsByMember(q)
	})
	for _, g := range r.Written.Groups {
		r.writeVectors(g, differing)
	}
	for _, q := range differing {
		if len(q.family.Groups) == 2 {
			r.writeMatrix(q)
		}
	}
	r.writeFigures("parameters")
}

func (r *report) differsByMember(q quantity) bool {
	return slices.ContainsFunc(r.all, func(run *Run) bool {
		first := at(run.Parameters, q.members[0].Index)
		return slices.ContainsFunc(q.members, func(m Member) bool { return at(run.Parameters, m.Index) != first })
	})
}

// declaredValues is the range over the members, with those at its ends.
func (r *report) declaredValues(d Declaration) string {
	declared := map[int]bool{}
	for _, i := range d.Parameters {
		declared[i] = true
	}
	note := r.origin(func(name string) bool { return declared[r.parameterIndex[name]] })
	if len(d.Parameters) == 1 {
		return strings.TrimSpace(noted(r.parameterValues(d.Parameters[0]), note))
	}
	family := r.Parameters[d.Parameters[0]].Family
	members := slices.DeleteFunc(slices.Clone(family.Members), func(m Member) bool { return !declared[m.Index] })
	return join(", ", family.quantity(members).rangeInWords(r.parametersOf(r.all), d.setting), note)
}

// writeVectors has a column for each parameter that is over this group alone.
func (r *report) writeVectors(g Group, all []quantity) {
	vectors := slices.DeleteFunc(slices.Clone(all), func(q quantity) bool {
		return len(q.family.Groups) != 1 || q.family.Groups[0].Name != g.Name
	})
	for some := range slices.Chunk(head(vectors, maxInputs), maxColumns) {
		header := markdown.Labels(g.Name)
		rows := r.memberRows(g, len(some))
		for column, q := range some {
			header = append(header, markdown.Numbers(noted(q.Name, q.Unit))...)
			for _, m := range q.members {
				rows[m.At[0]][1+column] = r.memberValues(m)
			}
		}
		r.doc.Table(header, rows)
	}
}

func (r *report) writeMatrix(q quantity) {
	rows := r.memberRows(q.family.Groups[0], len(q.family.Groups[1].Members))
	for _, m := range q.members {
		rows[m.At[0]][1+m.At[1]] = r.memberValues(m)
	}
	indices := q.family.Indices()
	r.doc.Paragraph(q.lead() + ", with a row for each " + markdown.Code(indices[0]) + " and a column for each " +
		markdown.Code(indices[1]) + ":")
	corner := indices[0] + " ↓, " + indices[1] + " →"
	r.doc.Table(append(markdown.Labels(corner), markdown.Numbers(q.family.Groups[1].Members...)...), rows)
}

// memberRows begins a row for each member, with so many empty cells.
func (r *report) memberRows(g Group, cells int) (rows [][]string) {
	for _, member := range g.Members {
		rows = append(rows, append([]string{Escape(member)}, make([]string, cells)...))
	}
	return rows
}

func (r *report) memberValues(m Member) string {
	values := spanOf(r.all, func(run *Run) float64 { return at(run.Parameters, m.Index) })
	return Escape(values.text(r.Parameters[m.Index].setting))
}
