package reports

import (
	"strings"

	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// pastInWords keeps what was already done from passing for a strategy's own doing.
func (r *report) pastInWords() string {
	if r.Past == nil {
		return ""
	}
	text := "The past lasts until " + r.Time.moment(r.Past.Until)
	switch {
	case r.Past.Until >= r.Time.Horizon:
		return text + ", which is the horizon."
	case r.Past.CarriedOn:
		return text + ", and is carried on from then."
	}
	return text + ". Every strategy follows it, and acts from then on."
}

func (r *report) writePast() {
	if r.Past == nil {
		return
	}
	r.doc.Heading(2, "The past")
	r.doc.Paragraph(Escape(r.pastInWords() + " A metric counts the past too, unless its window leaves that out."))
	var rows [][]string
	for _, s := range head(r.Past.Controls, maxInputs) {
		rows = append(rows, []string{markdown.Code(s.Control), r.done(s)})
	}
	r.doc.Table(markdown.Labels("Control", "What was done"), rows)
	r.cut(maxInputs, len(r.Past.Controls), "controls", "trajectories")
}

// done is the Markdown of a rule, or of the first and the last levels of a schedule.
func (r *report) done(s Setting) string {
	const mostLevels = 12
	switch {
	case s.Rule != "":
		return formula(s.Rule) + " throughout"
	case len(s.Levels) == 0:
		return "a schedule for each member: see " + tableLink("trajectories")
	}
	var parts []string
	for _, level := range s.Levels {
		parts = append(parts, formula(level.Value)+" from "+Escape(r.Time.moment(level.From)))
	}
	if more := len(parts) - mostLevels; more > 1 {
		skipped := count(more, "more level", "more levels") + " in " + tableLink("trajectories")
		parts = append(parts[:mostLevels-1], skipped, parts[len(parts)-1])
	}
	return strings.Join(parts, "; ")
}
