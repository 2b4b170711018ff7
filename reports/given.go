package reports

import (
	"time"

	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

// moment reads like "day 60 (2020-03-01)".
func (t Time) moment(at float64) string {
	text := t.unit() + " " + digits.Setting(at)
	if dates := t.calendar(); dates.Covers(at) {
		return noted(text, dates.Date(at).Format(time.DateOnly))
	}
	return text
}

// heldFrom says from when the last value holds. It is empty for a series that reaches the horizon.
func (g Given) heldFrom(t Time) string {
	if g.EarliestEnd >= t.Horizon {
		return ""
	}
	text := t.moment(g.EarliestEnd)
	switch {
	case g.LatestEnd >= t.Horizon:
		return text + " at the earliest, for some members"
	case g.LatestEnd > g.EarliestEnd:
		return "a time between " + text + " and " + t.moment(g.LatestEnd) + ", by member"
	}
	return text
}

// endsInWords says which files stop short of the horizon. The end of a list is in plain sight, and needs no finding.
func (r *report) endsInWords() (sentences []string) {
	for _, g := range r.Series {
		if from := g.heldFrom(r.Time); from != "" && g.File != "" {
			sentences = append(sentences,
				"The series "+g.Name+" ends before the horizon: its last value holds from "+from+".")
		}
	}
	if more := len(sentences) - maxNamed; more > 0 {
		return append(sentences[:maxNamed], count(more, "more series ends", "more series end")+" before the horizon.")
	}
	return sentences
}

func (r *report) writeSeries() {
	if len(r.Series) == 0 {
		return
	}
	r.doc.Heading(2, "Series")
	var rows [][]string
	for _, g := range head(r.Series, maxInputs) {
		rows = append(rows, []string{
			markdown.Code(g.Name), choose(g.File == "", "a list", markdown.Code(g.File)),
			choose(g.Linear, "linear", "held"), Escape(g.heldFrom(r.Time)),
			Escape(g.Unit), g.meaning(), Escape(g.Source),
		})
	}
	r.doc.Table(markdown.Labels("Series", "Read from", "Between its times", "Last value holds from", "Unit", "Meaning",
		"Source"), rows)
	r.cut(maxInputs, len(r.Series), "series", "")
	r.writeFigures("series")
}
