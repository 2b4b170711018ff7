package reading

import (
	"slices"

	"github.com/cordon-sim/cordon/reports"
)

// maxLevels is how many levels of a control's past are listed.
const maxLevels = 12

// moment is a time that a user gave, with its date.
func (r *results) moment(t float64) facts {
	day, _ := dates(r.Time, t)
	return all(r.unitOfTime(), say(input(t), day))
}

// heldFrom is from when a series' last value holds. It is empty for a series that reaches the horizon.
func (r *results) heldFrom(g reports.Given) facts {
	switch {
	case g.EarliestEnd >= r.Time.Horizon:
		return nil
	case g.LatestEnd >= r.Time.Horizon:
		return all(r.moment(g.EarliestEnd), say(earliest))
	case g.LatestEnd > g.EarliestEnd:
		return all(r.moment(g.EarliestEnd), r.moment(g.LatestEnd))
	}
	return all(r.moment(g.EarliestEnd), without(earliest))
}

// earliest is all that tells a series of which only some members end early.
const earliest = "at the earliest"

// earlyEnds has the files that stop short of the horizon.
func (r *results) earlyEnds() (statements []statement) {
	for _, g := range r.Series {
		if from := r.heldFrom(g); len(from) > 0 && g.File != "" {
			statements = append(statements, statement{subject: "the end of " + g.Name, facts: all(say(g.Name), from)})
		}
	}
	if more := len(statements) - maxNamed; more > 0 {
		return append(statements[:maxNamed], bareCounts("the further series that end early", more))
	}
	return statements
}

func (r *results) listSeries() {
	t := r.table("the series", 1, "Series", "Read from", "Between its times", "Last value holds from", "Unit")
	t.remarks = true
	for _, g := range head(r.Series, maxInputs) {
		// A file may be renamed.
		source := remark(choose(g.File == "", "a list", g.File), usersText)
		t.add(exactly(g.Name), []cell{source}, exactly(choose(g.Linear, "linear", "held")),
			[]cell{worded(r.heldFrom(g))}, exactly(g.Unit))
	}
	r.cut(maxInputs, len(r.Series), "series")
}

// endOfPast is nil without a past.
func (r *results) endOfPast() []statement {
	if r.Past == nil {
		return nil
	}
	sequel := choose(r.Past.CarriedOn, "carried", "strategy")
	if r.Past.Until >= r.Time.Horizon {
		sequel = "horizon"
	}
	said := all(say("past"), r.moment(r.Past.Until), word(sequel, "carried", "strategy", "horizon"))
	return []statement{{subject: "the end of the past", facts: said}}
}

func (r *results) listPast() {
	if r.Past == nil {
		return
	}
	r.state(r.endOfPast()...)
	t := r.table("the past", 1, "Control", "What was done")
	for _, s := range head(r.Past.Controls, maxInputs) {
		t.add(exactly(s.Control), []cell{worded(r.done(s))})
	}
	r.cut(maxInputs, len(r.Past.Controls), "controls")
}

// done is a rule, or the first and the last levels of a schedule. The words around a formula show where it ends.
func (r *results) done(s reports.Setting) facts {
	switch {
	case s.Rule != "":
		return start(formula(s.Rule) + " throughout")
	case len(s.Levels) == 0:
		return say("schedule")
	}
	parts := []facts{all(start(formula(s.Levels[0].Value)+" from"), r.moment(s.Levels[0].From))}
	for _, l := range s.Levels[1:] {
		parts = append(parts, all(say("; "+formula(l.Value)+" from"), r.moment(l.From)))
	}
	if more := len(parts) - maxLevels; more > 1 {
		parts = slices.Replace(parts, maxLevels-1, len(parts)-1, counts(more))
	}
	return all(parts...)
}
