package schema

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// One slip in a column faults every row; a few of them say enough.
const mostRowFaults, mostFallsShown = 5, 10

// An observer turns the reports of one observation into the rows to fit.
type observer struct {
	decoder
	*Observation
	node     *tree.Node
	calendar datafile.Calendar
	horizon  float64
	reports  []report
	// refused counts the faults in the rows.
	refused int
	// overlaps says that two periods have been seen to.
	overlaps bool
}

// readRows fills in the rows of o, which is written at n, or else marks it as faulty.
func (d decoder) readRows(o *Observation, n *tree.Node) {
	calendar, sound := calendarOf(d.grid)
	horizon := d.grid.Get("horizon")
	b := observer{decoder: d, Observation: o, node: n, calendar: calendar, horizon: horizon.Float()}
	if sound && horizon.Is(tree.Number) && !d.isFaulty(n) && d.checkObservedFields(n) {
		b.reports = d.readReports(n, calendar)
		o.Warnings = slices.Clone(d.observed.warnings)
	}
	if b.reports == nil || !b.build() {
		d.observed = observedFile{} // one member says it for all
		d.confine(n)
	}
}

func (b *observer) build() bool {
	b.snapDates()
	if !b.settlePeriod() {
		return false
	}
	if b.Cumulative {
		b.takeRises()
	} else {
		b.takeValues()
	}
	if len(b.Rows) == 0 && b.refused == 0 {
		b.explainEmpty()
	}
	return len(b.Rows) > 0 && b.refused == 0
}

// slack is how far two times may differ by rounding.
func (b *observer) slack() float64 {
	const rounding = 1e-9
	return rounding * b.calendar.Step
}

func (b *observer) isInside(time float64) bool {
	return time >= -b.slack() && time <= b.horizon+b.slack()
}

func (b *observer) clamp(time float64) float64 { return min(max(time, 0), b.horizon) }

func (b *observer) takeValues() {
	for _, r := range b.reports {
		from, at := b.covered(r)
		if !b.isInside(from) || !b.isInside(at) {
			b.Outside++
			continue
		}
		if b.hasValue(r) {
			b.add(r, from, at, r.Value)
		}
	}
}

// takeRises counts each from the last row with a value, also where the count fell to that one.
func (b *observer) takeRises() {
	var last *report
	for i, r := range b.reports {
		_, at := b.covered(r)
		if !b.isInside(at) {
			b.Outside++
			continue
		}
		if !b.hasValue(r) {
			continue
		}
		switch {
		case last == nil && b.Outside > 0:
			b.Outside++ // it rose from before time 0
		case last == nil:
		case r.Value < last.Value:
			b.warnOfFall(r, last.Value)
		default:
			_, from := b.covered(*last)
			b.add(r, from, at, r.Value-last.Value)
		}
		last = &b.reports[i]
	}
}

func (b *observer) warnOfFall(r report, from float64) {
	b.Falls++
	message := fmt.Sprintf("the cumulative count of %q falls from %s to %s, so this row is left out",
		b.memberName(), plain(from), plain(r.Value))
	if b.Falls == mostFallsShown {
		message += "; later falls are not listed"
	}
	if b.Falls <= mostFallsShown {
		b.warn(b.spanOf(r, "value"), message,
			"the next rise is counted from this row; if its value is a slip, empty the cell")
	}
}

// hasValue reports whether a row inside the horizon has one that its noise can give.
func (b *observer) hasValue(r report) bool {
	isBinomial := b.Noise == "binomial"
	trials := b.trialsIn(r)
	const countHint = `correct it, or leave it out; for numbers that are not counts, use noise: normal: sd: ...`
	switch {
	case r.Fault != nil:
		b.refuse(*r.Fault)
	case r.Missing, isBinomial && trials == 0 && r.Value == 0:
		b.Missing++
	case isCount(b.Noise) && r.Value < 0:
		b.refuseValue(r, "value", "the count "+plain(r.Value)+" is negative", countHint)
	case isCount(b.Noise) && r.Value != math.Trunc(r.Value):
		b.refuseValue(r, "value", "the count "+plain(r.Value)+" is not a whole number", countHint)
	case isBinomial && (trials < 0 || trials != math.Trunc(trials)):
		b.refuseValue(r, "trials", "there are "+plain(trials)+" trials", "write a whole number, not below 0")
	case isBinomial && r.Value > trials:
		b.refuseValue(r, "value", fmt.Sprintf("there are %s successes in %s trials", plain(r.Value), plain(trials)),
			"correct the row; its value is the number of successes, and trials counts the failures too")
	default:
		return true
	}
	return false
}

func (b *observer) trialsIn(r report) float64 {
	if forAll := trialsOf(b.node); forAll.Is(tree.Number) && !hasTrials(r.item) {
		return forAll.Number
	}
	return r.Trials
}

func (b *observer) add(r report, from, at, value float64) {
	if b.Noise == "lognormal" && value <= 0 {
		what := "the value "
		if b.Cumulative {
			what = "the rise "
		}
		b.refuseValue(r, "value", what+plain(value)+" is not above 0",
			"leave the row out, or use a noise that can give it, such as normal or negative_binomial")
		return
	}
	row := ObservedRow{At: b.clamp(at), Value: value, Trials: b.trialsIn(r), Line: r.line()}
	if b.Integral {
		row.From = b.joinPrevious(r, b.clamp(from))
	}
	b.Rows = append(b.Rows, row)
}

func (b *observer) refuseValue(r report, field, what, hint string) {
	if b.refused < mostRowFaults { // finding the place in a list is slow
		message := fmt.Sprintf("%s, which the %s noise of %q cannot give", what, b.Noise, b.memberName())
		b.refuse(text.Fault{Span: b.spanOf(r, field), Message: message, Hint: hint})
	}
}

func (b *observer) refuse(fault text.Fault) {
	if b.refused < mostRowFaults {
		b.refused++
		b.faults = append(b.faults, fault)
	}
}

func (b *observer) warn(at text.Span, message, hint string) {
	warning := problemAt(text.Fault{Span: at, Message: message, Hint: hint})
	b.Warnings = append(b.Warnings, warning)
	if !slices.Contains(b.Project.Warnings, warning) {
		b.Project.Warnings = append(b.Project.Warnings, warning)
	}
}

func (b *observer) memberName() string { return b.path[len(b.path)-1] }

func (b *observer) explainEmpty() {
	first, last := b.reports[0], b.reports[len(b.reports)-1]
	message := fmt.Sprintf("no row of %q lies inside the horizon, from %s to %s",
		b.memberName(), b.showTime(first, 0), b.showTime(first, b.horizon))
	hint := fmt.Sprintf("the rows run from %s to %s; change time.start or time.horizon",
		b.showTime(first, first.Time), b.showTime(last, last.Time))
	if len(b.reports) == 1 {
		hint = fmt.Sprintf("the one row is at %s; change time.start or time.horizon", b.showTime(first, first.Time))
	}
	switch {
	case b.Outside == len(b.reports) && b.Integral:
		hint += "; the whole period of a row must lie inside"
	case b.Outside == len(b.reports):
	case b.Cumulative && b.Outside+b.Missing < len(b.reports):
		message = fmt.Sprintf("%q has no rise inside the horizon", b.memberName())
		hint = "a cumulative count needs two rows with a value, the later no less than the earlier"
	default:
		message = fmt.Sprintf("no row of %q inside the horizon has a value", b.memberName())
		hint = "check the column, and which rows where picks"
	}
	b.found.Name(b.node.Get("data"), message, hint)
}

// showTime prints a time in the form that a report has its own in.
func (b *observer) showTime(like report, time float64) string {
	if like.Dated {
		return decodeTime(b.grid).DateOf(time)
	}
	return "time " + plain(time)
}
