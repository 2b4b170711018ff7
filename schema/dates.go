package schema

import (
	"slices"
	"strings"
	"time"

	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// Dates are those that a file gives in place of some numbers, each with the time that it stands for.
type Dates map[string]float64

// TimeOf returns the time that a date such as 2020-03-09 stands for. It is not ok without a Start.
// It is not meant for callers.
func (t Time) TimeOf(date string) (at float64, ok bool) {
	calendar := t.calendar()
	day, err := time.Parse(time.DateOnly, date)
	if err != nil || calendar.Start == nil {
		return 0, false
	}
	return calendar.Time(day), true
}

// DateOf returns the date nearest to a time. It is empty without a Start.
// It is not meant for callers.
func (t Time) DateOf(at float64) string {
	calendar := t.calendar()
	if calendar.Start == nil {
		return ""
	}
	return calendar.Date(at).Format(time.DateOnly)
}

func (t Time) calendar() datafile.Calendar {
	calendar := datafile.Calendar{Unit: t.Unit, Step: t.Step}
	if start, err := time.Parse(time.DateOnly, t.Start); err == nil {
		calendar.Start = &start
	}
	return calendar
}

// calendarOf is not ok where the fields that it needs are faulty.
func calendarOf(n *tree.Node) (calendar datafile.Calendar, ok bool) {
	calendar = decodeTime(n).calendar()
	return calendar, calendar.Unit != "" && !n.Get("start").Is(tree.Broken)
}

func isDate(n *tree.Node) bool {
	_, err := time.Parse(time.DateOnly, n.Text())
	return n.Is(tree.String) && err == nil
}

// dateIn is for a node that isDate.
func dateIn(n *tree.Node) time.Time {
	date, _ := time.Parse(time.DateOnly, n.Text())
	return date
}

// datesIn gathers the dates that countDates has turned into numbers. It is nil for none.
func datesIn(nodes ...*tree.Node) (dates Dates) {
	for _, n := range nodes {
		for _, leaf := range n.Leaves() {
			if leaf.Date() == "" {
				continue
			}
			if dates == nil {
				dates = Dates{}
			}
			dates[leaf.Date()] = leaf.Number
		}
	}
	return dates
}

// countDates turns a date into its time wherever an experiment takes a plain number.
// Those in expressions are left to the runner, and those in schedules to decodeLevels.
func (l *loader) countDates() {
	for _, experiment := range l.root.Get("experiments").All() {
		horizon := experiment.Get("time", "horizon")
		l.count(experiment, horizon, experiment.Get("sweep"), experiment.Get("past", "until"))
		l.checkAfterStart(horizon)
		l.countRanges(experiment, experiment.Get("optimize", "robust", "ranges"))
		l.countRanges(experiment, experiment.Get("fit", "estimate"))
		for _, study := range experiment.Get("perturb").All() {
			l.countRanges(experiment, study.Get("ranges"))
		}
		for _, claim := range experiment.Get("expect").All() {
			l.countClaim(experiment, claim)
		}
		for _, figure := range experiment.Get("figures").All() {
			l.countPlot(experiment, figure)
			for _, panel := range figure.Get("panels").All() {
				l.countPlot(experiment, panel)
			}
		}
	}
}

// count turns each date in the nodes into its time in an experiment.
func (l *loader) count(experiment *tree.Node, nodes ...*tree.Node) {
	for _, n := range nodes {
		for _, leaf := range n.Leaves() {
			if isDate(leaf) {
				l.countDate(experiment.Get("time"), leaf)
			}
		}
	}
}

func (l *loader) countDate(grid, date *tree.Node) {
	_, sound := calendarOf(grid)
	at, started := decodeTime(grid).TimeOf(date.String)
	switch {
	case !sound:
		date.Break() // the fault in time is reported
	case !started:
		l.needStart(date)
		date.Break()
	default:
		date.Kind = tree.Number
		date.Number = at
	}
}

func (l *loader) needStart(date *tree.Node) {
	l.found.Value(date, date.Place()+" is a date, but the experiment has no start date", datafile.AddStart)
}

// checkAfterStart is for a date in a field whose numbers must be above 0.
func (l *loader) checkAfterStart(n *tree.Node) {
	if n.Date() != "" && n.Number <= 0 {
		l.found.Value(n, n.Place()+" must be after the experiment's start date, not "+n.Date(), "")
		n.Break()
	}
}

func (l *loader) countRanges(experiment, ranges *tree.Node) {
	l.count(experiment, ranges)
	for _, n := range ranges.All() {
		for _, end := range n.Get("lognormal", "ci95").All() {
			l.checkAfterStart(end)
		}
	}
}

func (l *loader) countClaim(experiment, claim *tree.Node) {
	near, within := claim.Get("near"), claim.Get("within")
	l.count(experiment, claim.Get("min"), claim.Get("max"), near)
	l.countWhere(experiment, claim.Get("where"))
	l.countWhere(experiment, claim.Get("relative_to"))
	if near.Date() != "" && strings.HasSuffix(within.Text(), "%") {
		l.found.Value(within, within.Place()+" is a percentage, but near is a date",
			"give a length of time, in the experiment's unit")
	}
}

func (l *loader) countPlot(experiment, plot *tree.Node) {
	source := l.countWhere(experiment, plot.Get("where"))
	l.countWhere(source, plot.Get("line"))
	for _, axis := range []*tree.Node{plot.Get("x"), plot.Get("y"), plot.Get("z")} {
		l.count(source, axis.Get("min"), axis.Get("max"), axis.Get("mark"))
		l.countWhere(source, axis.Get("relative_to"))
	}
}

// namedColumns are those that a where matches by name. A case may well be named after a date.
var namedColumns = []string{"experiment", "case", "strategy", "study", "cordon_method", "cordon_point"}

// countWhere counts from the start of the experiment that where picks from, and returns that one.
func (l *loader) countWhere(home, where *tree.Node) (source *tree.Node) {
	source = home
	for _, name := range where.Get("experiment").Leaves() {
		if named := l.root.Get("experiments", name.Text()); named != nil {
			source = named
		}
	}
	for _, column := range where.All() {
		if !slices.Contains(namedColumns, column.Name) {
			l.count(source, column)
		}
	}
	return source
}
