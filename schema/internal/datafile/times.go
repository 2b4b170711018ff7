package datafile

import (
	"iter"
	"math"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A moment is what a cell says of time, in the experiment's unit.
type moment struct {
	// begins and ends differ for a day or a week.
	begins, ends float64
	// exact is begins with the time of day, where that is dropped.
	exact float64
}

type timeForm int

const (
	plainNumbers timeForm = iota
	// dayCounts are dates in a sheet that has lost their format.
	dayCounts
	dates
	weeks
)

// A timeReader reads cells that all give times in one form.
type timeReader struct {
	calendar Calendar
	form     timeForm
	numbers  *numberReader
	dates    *dateReader
	// known saves the work on a date that each member has.
	known map[string]moment
}

// timeColumn is the cells of times that are kept, and what else bears on how they are read.
type timeColumn struct {
	cells iter.Seq[cell]
	// columns are where the rows that are left out have theirs.
	columns []int
	// weeks says that they are ISO weeks.
	weeks bool
}

func isTime(s string) bool { return isNumber(s) || isDate(s) || isWeek(s) }

func firstTime(cells iter.Seq[cell]) (first cell) {
	for first = range cells {
		if isTime(first.value) {
			break
		}
	}
	return first
}

func formOf(s string) timeForm {
	switch {
	case isWeek(s):
		return weeks
	case isDate(s):
		return dates
	}
	return plainNumbers
}

// timeReader settles the form by the first cell that has one. It is nil after a fault.
func (r *reading) timeReader(column timeColumn, calendar Calendar) *timeReader {
	first := firstTime(column.cells)
	t := &timeReader{calendar: calendar, form: formOf(first.value), numbers: &r.numbers, known: map[string]moment{}}
	if column.weeks {
		t.form = weeks
	}
	switch {
	case t.form == plainNumbers:
		t.form = r.numericForm(column, calendar)
	case calendar.Start == nil:
		r.failAt(first, "the times are dates, but the experiment has no start date", AddStart)
		return nil
	case t.form == dates:
		t.dates = r.dateReader(column, calendar)
	case !column.weeks && !r.showsWeeks(column):
		r.failAt(first, text.Quote(first.value)+" could be a week or a month",
			"add weeks: true for ISO weeks; write a month as its first day, as in 2020-09-01")
		return nil
	}
	return t
}

func (r *reading) dateReader(column timeColumn, calendar Calendar) *dateReader {
	dates := newDateReader(*calendar.Start)
	dates.askOtherRows = func(learn func(string)) {
		r.revisit(column.columns, func(value string, _ cellKind) { learn(value) })
	}
	for c := range column.cells {
		dates.learn(c.value)
	}
	dates.settle()
	return dates
}

func (r *reading) showsWeeks(column timeColumn) (shown bool) {
	for c := range column.cells {
		if provesWeeks(c.value) {
			return true
		}
	}
	r.revisit(column.columns, func(value string, _ cellKind) { shown = shown || provesWeeks(value) })
	return shown
}

// numericForm recognises a sheet that has lost its date format:
// the first time, or the earliest, is the start date as a count of days.
func (r *reading) numericForm(column timeColumn, calendar Calendar) timeForm {
	for c := range column.cells {
		r.numbers.learn(c.value, c.kind)
	}
	if calendar.Start == nil {
		return plainNumbers
	}
	least := math.Inf(1)
	var earliest cell
	for c := range column.cells {
		if x, fault := r.numbers.read(c, "time"); fault == nil && x < least {
			least = x
			earliest = c
		}
	}
	first, _ := r.numbers.read(firstTime(column.cells), "time")
	// No schedule begins a century after its start, while data may begin some years from it.
	const nearDays = 10 * 365
	switch start := serialDate(*calendar.Start); {
	case start > 0 && (math.Floor(first) == start || math.Floor(least) == start):
		return dayCounts
	case least > nearDays && math.Abs(least-start) < nearDays:
		const message = " looks like a spreadsheet's count of days, but is not the start date"
		r.failAt(earliest, text.Quote(earliest.value)+message, "format the column as dates, and save the file again")
	}
	return plainNumbers
}

func (t *timeReader) read(c cell) (m moment, fault *Fault) {
	if t.form == plainNumbers || t.form == dayCounts {
		return t.readNumber(c)
	}
	m, known := t.known[c.value]
	if known {
		return m, nil
	}
	if c.kind == uncomputed {
		return m, notNumber(c, "time")
	}
	if t.form == weeks {
		monday, days, fault := readWeek(c)
		if fault != nil {
			return m, fault
		}
		m = t.covering(t.calendar.days(monday), days)
	} else {
		date, fault := t.dates.read(c)
		if fault != nil {
			return m, fault
		}
		m = t.covering(t.calendar.days(date), 1)
	}
	t.known[c.value] = m
	return m, nil
}

func (t *timeReader) readNumber(c cell) (moment, *Fault) {
	x, fault := t.numbers.read(c, "time")
	if fault != nil && c.kind != uncomputed && !isNumber(c.value) {
		fault.Hint = "write every time as a number, or every one as a date such as 2020-02-24; " +
			"delete rows that are not data"
	}
	if t.form == dayCounts {
		return t.covering(x-serialDate(*t.calendar.Start), 1), fault
	}
	return moment{begins: x, ends: x, exact: x}, fault
}

// covering is the moment that begins so many days after the start. With a time of day that is kept, it has no length.
func (t *timeReader) covering(days, length float64) moment {
	exact := t.calendar.rowTime(days)
	if days != math.Floor(days) && !t.calendar.stepsByDays() {
		return moment{begins: exact, ends: exact, exact: exact}
	}
	days = math.Floor(days)
	return moment{begins: t.calendar.rowTime(days), ends: t.calendar.rowTime(days + length), exact: exact}
}
