// Package datafile reads times and levels from a CSV file, as people and their
// spreadsheets save one. What could be read in two ways is a fault, never a guess.
package datafile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

const (
	maxRows = 200_000
	// One slip in a column's format faults every row; a few of them say enough.
	maxFaults = 5
)

// Columns are the headers of the two columns to read.
type Columns struct{ Time, Level string }

// A Row is a level, which holds from its time until the next Row's.
type Row struct {
	Time, Level         float64
	TimeCell, LevelCell text.Span
}

// A Fault lies in the CSV file or, if Field is set, in that field of the CUE that names the file.
type Fault struct {
	text.Fault
	Field string
}

func faultAt(c cell, message, hint string) Fault {
	return Fault{Fault: text.Fault{Span: c.at, Message: message, Hint: hint}}
}

func inField(field, message, hint string) Fault {
	return Fault{Fault: text.Fault{Message: message, Hint: hint}, Field: field}
}

// Read returns at least one row, in order of strictly rising time, or else faults.
func Read(file *text.File, columns Columns, calendar Calendar) ([]Row, []Fault) {
	switch {
	case strings.TrimSpace(file.Text) == "":
		return nil, []Fault{inField("file", file.Name+" is empty", "")}
	case strings.ContainsRune(file.Text, 0), strings.HasPrefix(file.Text, "PK\x03\x04"):
		message := file.Name + " is not text; it may be a spreadsheet's own format"
		return nil, []Fault{inField("file", message, "save the sheet as CSV")}
	}
	layout, faults := findHeader(file, columns)
	if faults != nil {
		return nil, faults
	}
	r := reader{layout: layout, numbers: numberReader{semicolons: layout.separator == ';'}}
	r.gather()
	rows := r.parse(calendar)
	if r.faults == nil {
		rows = r.arrange(rows)
	}
	if r.faults != nil {
		return nil, r.faults
	}
	return rows, nil
}

type reader struct {
	layout
	numbers       numberReader
	times, levels []cell
	faults        []Fault
}

func (r *reader) fail(fault *Fault) {
	if fault != nil && len(r.faults) < maxFaults {
		r.faults = append(r.faults, *fault)
	}
}

func (r *reader) failAt(c cell, message, hint string) { r.fail(new(faultAt(c, message, hint))) }

// gather picks the two cells from each row of data.
func (r *reader) gather() {
	named := len(r.header)
	for r.separator == ',' && named > 0 && r.header[named-1].value == "" {
		named--
	}
	seen := 0
	for row := range records(r.file, r.separator) {
		seen++
		if seen <= r.skip {
			continue
		}
		time, level := row.get(r.time), row.get(r.level)
		r.fail(r.swallowedRow(row))
		surplus := slices.IndexFunc(row[min(named, len(row)):], isNumber)
		switch {
		case r.isNotData(row):
		case len(r.times) == maxRows:
			r.failAt(time, fmt.Sprintf("the file has more than the limit of %d rows", maxRows), "")
			return
		case surplus >= 0:
			r.failAt(row[named+surplus], "this row has more cells than the header",
				"name every column; with decimal commas, part the cells by semicolons or put the numbers in quotes")
		case time.value == "":
			r.failAt(time, "this row has a level but no time", "fill in the time, or delete the row")
		case level.value == "":
			r.failAt(level, "this row has a time but no level",
				"an empty cell could mean 0 or no change; fill it in, or delete the row")
		default:
			r.times = append(r.times, time)
			r.levels = append(r.levels, level)
			r.numbers.learn(time)
			r.numbers.learn(level)
		}
	}
	if r.times == nil && r.faults == nil {
		r.failAt(r.header[r.time], "there are no rows below the header", "")
	}
}

func isNumber(c cell) bool {
	_, point := parseNumber(c.value, '.')
	_, comma := parseNumber(c.value, ',')
	return point || comma
}

var summaries = []string{"total", "totals", "grandtotal", "sum", "mean", "average"}

// isNotData reports whether a row is empty, a comment, a heading without a level,
// the units under the header, a total, or the header again.
func (r *reader) isNotData(row record) bool {
	time, level := row.get(r.time), row.get(r.level)
	first, _ := utf8.DecodeRuneInString(time.value)
	switch {
	case time.value == r.header[r.time].value && level.value == r.header[r.level].value:
		return true
	case r.times == nil && !strings.ContainsFunc(time.value+level.value, unicode.IsDigit):
		return true
	case unicode.IsLetter(first) && slices.Contains(summaries, key(strings.TrimSuffix(time.value, ":"))):
		return true
	case strings.HasPrefix(row[0].value, "#"):
		// In another column, #1 is a label; in ours, #REF! is a spreadsheet's error.
		return !isTime(time) && (!isFailedFormula(row[0].value) || level.value == "")
	}
	return level.value == "" && (time.value == "" || !unicode.IsDigit(first) && !isTime(time))
}

func isTime(c cell) bool { return isNumber(c) || isDate(c.value) }

func isFailedFormula(s string) bool {
	return strings.ContainsAny(s, "!?/") && s == strings.ToUpper(s) || strings.HasPrefix(s, "###")
}

// swallowedRow finds a row of data between two stray quotes, such as ditto marks.
func (r *reader) swallowedRow(row record) *Fault {
	for _, c := range row {
		written := r.file.Text[c.at.Offset : c.at.Offset+c.at.Length]
		_, rest, multiline := strings.Cut(written, "\n")
		if !multiline {
			continue
		}
		for inner := range records(&text.File{Text: rest}, r.separator) {
			if isNumber(inner.get(r.level)) && isTime(inner.get(r.time)) {
				const message = "this quote opens a cell that takes in the rows below it"
				return new(faultAt(c, message, "close the quote, or remove it"))
			}
		}
	}
	return nil
}

func (r *reader) parse(calendar Calendar) []Row {
	rows := make([]Row, len(r.times))
	dated := len(rows) > 0 && isDate(r.times[0].value)
	for i := range rows {
		var fault *Fault
		rows[i] = Row{TimeCell: r.times[i].at, LevelCell: r.levels[i].at}
		if !dated {
			rows[i].Time, fault = r.numbers.read(r.times[i], "time")
			if fault != nil && !isNumber(r.times[i]) {
				fault.Hint = "write every time as a number, or every one as a date such as 2020-02-24; " +
					"delete rows that are not data"
			}
			r.fail(fault)
		}
		rows[i].Level, fault = r.numbers.read(r.levels[i], "level")
		r.fail(fault)
	}
	if dated {
		times, fault := readDates(r.times, calendar)
		r.fail(fault)
		for i, time := range times {
			rows[i].Time = time
		}
	} else if startsWithSerialDate(rows, calendar) {
		for i := range rows {
			rows[i].Time = calendar.rowTime(rows[i].Time - serialDate(*calendar.Start))
		}
	}
	return rows
}

// startsWithSerialDate recognises a sheet that lost its date format: the first row is the start date as a day count.
func startsWithSerialDate(rows []Row, calendar Calendar) bool {
	return calendar.Start != nil && len(rows) > 0 && rows[0].Time > 0 && rows[0].Time == serialDate(*calendar.Start)
}

// arrange puts the rows in rising order, and begins at the one in force at time 0.
func (r *reader) arrange(rows []Row) []Row {
	latestFirst := func(a, b Row) int { return cmp.Compare(b.Time, a.Time) }
	if rows[0].Time > rows[len(rows)-1].Time && slices.IsSortedFunc(rows, latestFirst) {
		slices.Reverse(rows)
	}
	kept := rows[:1]
	for _, row := range rows[1:] {
		last := kept[len(kept)-1]
		if row.Time > last.Time {
			kept = append(kept, row)
			continue
		}
		if len(r.faults) == maxFaults || row.Time == last.Time && row.Level == last.Level {
			continue
		}
		line, _ := last.TimeCell.Position()
		at := cell{at: row.TimeCell}
		if row.Time == last.Time {
			r.failAt(at, fmt.Sprintf("this time is on line %d too, with another level", line), "keep one of the rows")
		} else {
			r.failAt(at, fmt.Sprintf("this time is before that on line %d", line),
				"correct it, or sort the rows by time")
		}
	}
	for len(kept) > 1 && kept[1].Time <= 0 {
		kept = kept[1:]
	}
	kept[0].Time = max(kept[0].Time, 0)
	return kept
}
