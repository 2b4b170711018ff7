// Package datafile reads members, values, schedules and observations from tables, as people and their programs
// save them. What could be read in two ways is a fault, never a guess.
//
// It has three layers. A table streams rows of cells that know their place (text.go, workbook.go, parquet.go).
// A reading finds the header and keeps the rows that are asked for (header.go, selection.go). Readers of numbers
// and times then settle how each column is spelled (number.go, times.go), and turn single cells into values.
// [Members], [Values], [Schedules] and [Observations] stand on these.
// Each decides what an empty cell means.
package datafile

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"golang.org/x/text/encoding"
)

// A Source is a file, and the part of it to read.
type Source struct {
	Name    string
	Content *io.SectionReader
	Part
}

// A Part is a sheet, and the rows that meet every condition.
type Part struct {
	Sheet string
	Where []Condition
}

// A table is a file in one of the formats.
type table interface {
	// layouts yields each way in which the file may be written, the likeliest first.
	layouts() iter.Seq[layout]
}

// A layout is one way to cut a table into rows.
type layout struct {
	// rows reads from the top, and ends at an error. It may leave out all but the columns given, unless those are nil.
	rows func(columns []int) iter.Seq2[*row, error]
	// separator is 0 unless the file is text.
	separator byte
	// page is the code page of text, where the first will not do.
	page encoding.Encoding
	// schema says that the first row is the header, and that the order of the others means nothing.
	schema bool
}

// top returns the rows among which the header must be, as far as they can be read.
func (l layout) top() (records []record, err error) {
	// Titles are short, so the search may end early in a wide file.
	const enoughCells, enoughBytes = 10_000, 1 << 20
	cells, size := 0, 0
	for row, err := range l.rows(nil) {
		if err != nil {
			return records, err
		}
		records = append(records, row.record())
		cells += row.countFilled()
		size += len(row.text)
		if len(records) > maxPreamble || cells > enoughCells || size > enoughBytes || l.schema {
			break
		}
	}
	return records, nil
}

// An advised error comes with a way forward.
type advised struct {
	// field is the one in the CUE that is to blame.
	field, message, hint string
}

func (a advised) Error() string { return a.message }

// openTable goes by the content, since people rename files.
func openTable(source Source) (table, error) {
	var head [64]byte
	n, err := source.Content.ReadAt(head[:], 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	begins := func(magic string) bool { return strings.HasPrefix(string(head[:n]), magic) }
	switch {
	case begins("PK\x03\x04"):
		return openWorkbook(source)
	case begins("\xd0\xcf\x11\xe0"):
		return nil, advised{"file", source.Name + " is an old .xls workbook, or one with a password",
			"save it as .xlsx without a password, or as CSV"}
	case begins("version https://git-lfs"):
		return nil, advised{"file", source.Name + " is only a pointer to a file in Git LFS", "run `git lfs pull`"}
	case source.Sheet != "":
		return nil, advised{"sheet", source.Name + " is not an .xlsx workbook, so it has no sheets", "leave sheet out"}
	case begins("PAR1\x15"), begins("PAR1") && strings.HasSuffix(strings.ToLower(source.Name), ".parquet"):
		return openParquet(source)
	}
	return textTable{Source: source, gzipped: begins("\x1f\x8b")}, nil
}

func damaged(format string) error { return fmt.Errorf("the %s is damaged, or cut short", format) }

// guarded calls a library that may panic on a damaged file, and then returns onPanic.
func guarded(onPanic error, call func() error) (err error) {
	defer func() {
		if recover() != nil {
			err = onPanic
		}
	}()
	return call()
}
