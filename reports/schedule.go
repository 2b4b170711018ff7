package reports

import (
	"math"
	"slices"
	"strings"
	"time"

	"github.com/cordon-sim/cordon/reports/internal/calendar"
	"github.com/cordon-sim/cordon/reports/internal/digits"
	"github.com/cordon-sim/cordon/reports/internal/markdown"
)

const maxSchedules, maxPeriods = 32, 40

func hasSchedule(run *Run) bool { return len(run.Schedule) > 0 }

func (r *report) writeSchedules() {
	runs := filter(r.good, hasSchedule)
	if len(runs) == 0 && !r.hasFigures("schedules") {
		return
	}
	r.doc.Heading(2, "Schedules")
	r.writeFigures("schedules")
	var items []string
	for _, run := range head(runs, maxSchedules) {
		items = append(items, markdown.Bold(r.label(run))+" "+Escape(r.scheduleInWords(run)))
	}
	r.doc.List(items)
	r.cut(maxSchedules, len(runs), "schedules", "schedules")
	if slices.ContainsFunc(quantitiesOf(r.Model.Controls), quantity.hasMany) {
		r.doc.Paragraph(tableLink("schedules") + " has the level of each member.")
	}
}

func (r *report) scheduleInWords(run *Run) string {
	var notes, periods []string
	if !math.IsNaN(run.Policies) && !math.IsNaN(run.Switches) {
		notes = append(notes, count(int(run.Policies), "policy", "policies"))
		notes = append(notes, count(int(run.Switches), "switch", "switches"))
	}
	if gap := r.gap(run); !math.IsNaN(gap) {
		notes = append(notes, gapInWords(gap, gap))
	}
	for _, p := range head(run.Schedule, maxPeriods) {
		periods = append(periods, r.Time.period(p.Start, p.Stop)+": "+r.policy(p))
	}
	if more := len(run.Schedule) - maxPeriods; more > 0 {
		periods = append(periods, "and "+count(more, "more period", "more periods"))
	}
	text := strings.Join(periods, choose(len(r.Model.Controls) > 1, "; ", ", "))
	if len(notes) == 0 {
		return text
	}
	return "(" + strings.Join(notes, ", ") + "): " + text
}

// policy is "0.45", "lockdown (0.45)" or "lockdown (school 1.00, work 0.45)".
func (r *report) policy(p Period) string {
	var levels []string
	for _, control := range quantitiesOf(r.Model.Controls) {
		if control.hasMany() {
			levels = append(levels, control.Name+" "+control.rangeInWords([][]float64{p.Levels}, control.level))
			continue
		}
		for _, m := range control.members {
			member := r.Model.Controls[m.Index]
			level := member.level(at(p.Levels, m.Index))
			levels = append(levels, choose(len(r.Model.Controls) > 1, member.Name+" ", "")+level)
		}
	}
	if len(levels) > maxColumns {
		levels = append(levels[:maxColumns], "…")
	}
	if p.Policy == "" {
		return strings.Join(levels, ", ")
	}
	return noted(p.Policy, strings.Join(levels, ", "))
}

func (v Variable) level(x float64) string { return choose(v.Percent, v.setting(x), digits.Level(x)) }

// period counts whole units inclusively, "days 0–55", and else gives the two ends: "days 0 to 55.5".
func (t Time) period(start, stop float64) string {
	text := t.unit() + "s " + digits.Given(start) + " to " + digits.Given(stop)
	if t.Step == math.Trunc(t.Step) {
		text = t.unit() + "s " + digits.Given(start) + "–" + digits.Given(stop-1)
		if stop-start == 1 {
			text = t.unit() + " " + digits.Given(start)
		}
	}
	if dates := t.calendar(); dates.Covers(stop) {
		first, last := dates.Date(start), dates.LastDate(stop)
		return noted(text, between(first.Format(time.DateOnly), last.Format(time.DateOnly)))
	}
	return text
}

func (t Time) unit() string { return titled(t.Unit, "day") }

func (t Time) duration(length float64) string {
	return digits.Given(length) + " " + t.unit() + choose(length == 1, "", "s")
}

func (t Time) calendar() *calendar.Calendar { return calendar.New(t.Start, t.Unit) }
