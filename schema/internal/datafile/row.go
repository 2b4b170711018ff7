package datafile

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A cellKind says how a file holds a cell.
type cellKind uint8

const (
	// written is text, which may spell a number or a date in any of many ways.
	written cellKind = iota
	// A storedNumber is spelled as Go does.
	storedNumber
	// A storedDate is spelled year first.
	storedDate
	// uncomputed is a formula without a result.
	uncomputed
)

// A cell is the trimmed content of one field, and where it is written. It outlives its row.
type cell struct {
	value string
	at    text.Span
	kind  cellKind
}

func (c cell) line() int {
	line, _ := c.at.Position()
	return line
}

// A record is the cells of a row.
type record []cell

// filled returns the values that are not empty.
func (r record) filled() (values []string) {
	for _, c := range r {
		if c.value != "" {
			values = append(values, c.value)
		}
	}
	return values
}

// A field is a cell as it passes by.
type field struct {
	// raw has any quotes and spaces still.
	raw string
	// offset is that of raw in the text of the row.
	offset int32
	quoted bool
	kind   cellKind
}

func (f field) value() string {
	if f.quoted {
		return trim(strings.ReplaceAll(f.raw[1:len(f.raw)-1], `""`, `"`))
	}
	return trim(f.raw)
}

// A row is valid until the next one is read. Past its end, its cells are empty.
type row struct {
	fileName string
	// line counts from 1.
	line   int
	fields []field

	// text and separator are those of a row of a text file.
	text      string
	separator byte
	// kept is a copy of text, which the row's cells share.
	kept *text.File

	// label names a cell in a file that is not text.
	label func(line, column int) string
}

func (r *row) field(i int) field {
	if i < len(r.fields) {
		return r.fields[i]
	}
	return field{offset: int32(len(strings.TrimRight(r.text, " ")))}
}

func (r *row) value(i int) string { return r.field(i).value() }

// cell copies what it takes to show the cell in a message.
func (r *row) cell(i int) cell {
	if r.label != nil {
		label := r.label(r.line, i) + ": "
		file := &text.File{Name: r.fileName, Text: label + r.value(i), LinesAbove: r.line - 1, Column: i + 1}
		value := file.Text[len(label):]
		at := text.Span{File: file, Offset: len(label), Length: len(value)}
		return cell{value: value, at: at, kind: r.field(i).kind}
	}
	r.keep()
	f := r.field(i)
	length := len(strings.TrimRight(f.raw, " "))
	return cell{value: f.value(), at: text.Span{File: r.kept, Offset: int(f.offset), Length: length}}
}

// keep lets go of the stretch of the file that the row lies in, and turns it into UTF-8.
func (r *row) keep() {
	if r.kept != nil {
		return
	}
	if utf8.ValidString(r.text) {
		r.text = strings.Clone(r.text)
	} else {
		r.text = decode(r.text, codePages[0])
	}
	r.fields, _, _ = split(r.fields[:0], r.text, r.separator)
	r.kept = &text.File{Name: r.fileName, Text: r.text, LinesAbove: r.line - 1}
}

func (r *row) record() record {
	cells := make(record, max(len(r.fields), 1))
	for i := range cells {
		cells[i] = r.cell(i)
	}
	return cells
}

// trim also drops invisible characters, and the marks by which spreadsheets keep a number as text.
func trim(s string) string {
	invisible := func(r rune) bool { return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r) }
	s = strings.TrimFunc(s, invisible)
	if strings.HasPrefix(s, `="`) {
		return strings.Trim(s[1:], `"`)
	}
	return strings.Trim(s, "'")
}

// numberField spells a number as a person would, so that a code or a date in digits reads as it does in text.
func numberField(x float64, bits int) field {
	const smallest, largest = 1e-6, 1e21
	format := byte('g')
	if size := math.Abs(x); size >= smallest && size < largest {
		format = 'f'
	}
	return field{raw: strconv.FormatFloat(x, format, -1, bits), kind: storedNumber}
}

// dateField spells a date as its clock shows it.
func dateField(date time.Time) field { return field{raw: dateText(date), kind: storedDate} }
