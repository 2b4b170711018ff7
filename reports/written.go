package reports

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// writeGroups lists the members in their order, since that is what lists and matrices without headings follow.
func (r *report) writeGroups() {
	const mostListed = 50
	if r.Written == nil {
		return
	}
	r.doc.Heading(2, "Groups")
	var rows [][]string
	for _, g := range head(r.Written.Groups, maxInputs) {
		var names []string
		for _, member := range head(g.Members, mostListed) {
			names = append(names, markdown.Code(member))
		}
		if len(g.Members) > mostListed {
			names[mostListed-1] = "…"
			names = append(names, markdown.Code(g.Members[len(g.Members)-1]))
		}
		rows = append(rows, []string{markdown.Code(g.Name), strconv.Itoa(len(g.Members)), strings.Join(names, ", ")})
	}
	header := slices.Concat(markdown.Labels("Group"), markdown.Numbers("Size"), markdown.Labels("Members, in order"))
	r.doc.Table(header, rows)
	r.cut(maxInputs, len(r.Written.Groups), "groups", "")
}

// shownModel has each equation once.
func (e *Experiment) shownModel() (_ Model, metrics []Variable) {
	if e.Written != nil {
		return e.Written.Model, e.Written.Metrics
	}
	return e.Model, e.Metrics
}

// writeStatesAndFlows keeps the flows apart, since one with a shifted or a named subscript is no term of one equation.
func (r *report) writeStatesAndFlows(m Model) {
	r.writeDefinitions("State", "At time 0", m.States, func(initial string) string {
		return choose(strings.HasPrefix(initial, "by member"), Escape(initial), formula(initial))
	})
	var rows [][]string
	for _, flow := range head(m.Flows, maxInputs) {
		rows = append(rows, []string{markdown.Code(flow.From), markdown.Code(flow.To), formula(flow.Rate)})
	}
	r.doc.Table(markdown.Labels("Flow from", "Flow to", "Amount per "+r.Time.unit()), rows)
	r.cut(maxInputs, len(m.Flows), "flows", "")
	rows = nil
	for _, state := range head(slices.SortedFunc(maps.Keys(m.Derivatives), naturally), maxInputs) {
		rows = append(rows, []string{markdown.Code(state), formula(m.Derivatives[state])})
	}
	change := "Change per " + r.Time.unit() + choose(len(m.Flows) > 0, ", beside its flows", "")
	r.doc.Table(markdown.Labels("State", change), rows)
	r.cut(maxInputs, len(m.Derivatives), "derivatives", "")
}
