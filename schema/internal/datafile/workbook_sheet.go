package datafile

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"iter"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// A sheetRow is what a sheet says of the cells in a row that are not empty, apart from their values.
type sheetRow struct {
	line  int
	cells []sheetCell
}

type sheetCell struct {
	// column counts from 0.
	column, style int
	// kind is the attribute t: "n" or nothing for a number, "b", "d", "e" for an error, or a kind of text.
	kind                 string
	hasFormula, hasValue bool
}

// sheetRows yields a row once the next has begun, so that excelize never meets XML that is unsound or too long:
// it would take the first for the end of the sheet.
func (a *workbookArchive) sheetRows(id string) iter.Seq2[sheetRow, error] {
	return func(yield func(sheetRow, error) bool) {
		scanner, err := a.scanSheet(id)
		for err == nil && !scanner.ended {
			var row sheetRow
			row, err = scanner.next()
			if err == nil && row.line > 0 && !yield(row, nil) {
				return
			}
		}
		if err != nil {
			yield(sheetRow{}, err)
		}
	}
}

type sheetScanner struct {
	// source is refilled for each row.
	source  *io.LimitedReader
	decoder *xml.Decoder
	ended   bool
	row     sheetRow
	cell    sheetCell
	// cells counts towards its limit.
	cells int
}

func (a *workbookArchive) scanSheet(id string) (*sheetScanner, error) {
	part := a.parts[a.targets[id]]
	if part == nil {
		return nil, errors.New("the sheet has no cells; it may be a chart")
	}
	content, err := part.Open()
	if err != nil {
		return nil, errDamagedWorkbook
	}
	source := &io.LimitedReader{R: content}
	return &sheetScanner{source: source, decoder: xml.NewDecoder(source)}, nil
}

// next reads up to the start of a row or the end of all, and returns the row before. The first has line 0.
func (s *sheetScanner) next() (sheetRow, error) {
	s.source.N = maxRowBytes
	for {
		token, err := s.decoder.Token()
		if err != nil && s.source.N == 0 {
			return s.row, fmt.Errorf("row %d is longer than the limit of %d MiB", max(s.row.line, 1), maxRowBytes>>20)
		} else if err != nil {
			return s.row, errDamagedWorkbook
		}
		switch element := token.(type) {
		case xml.StartElement:
			if element.Name.Local == "row" {
				return s.beginRow(element)
			}
			err = s.begin(element)
		case xml.EndElement:
			err = s.end(element)
		}
		if err != nil || s.ended {
			return s.row, err
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (s *sheetScanner) beginRow(element xml.StartElement) (before sheetRow, err error) {
	before = s.row
	s.row = sheetRow{line: before.line + 1}
	s.cell.column = -1
	if number := attribute(element, "r"); number != "" {
		s.row.line, err = strconv.Atoi(number)
	}
	if err != nil || s.row.line <= before.line || s.row.line > excelize.TotalRows {
		return before, errDamagedWorkbook
	}
	return before, nil
}

func (s *sheetScanner) begin(element xml.StartElement) error {
	switch element.Name.Local {
	case "f":
		s.cell.hasFormula = true
	case "v", "is":
		s.cell.hasValue = true
	case "c":
		previous := s.cell.column
		s.cell = sheetCell{column: previous + 1, kind: attribute(element, "t")}
		s.cell.style, _ = strconv.Atoi(attribute(element, "s")) // the default is 0
		if name := attribute(element, "r"); name != "" {
			column, _, _ := excelize.CellNameToCoordinates(name) // a bad name gives -1
			s.cell.column = column - 1
		}
		if s.cell.column <= previous || s.cell.column >= maxColumns {
			return errDamagedWorkbook
		}
		s.cells += s.cell.column - previous
	}
	if s.cells > maxSheetCells {
		return fmt.Errorf("the sheet has more than the limit of %d cells", maxSheetCells)
	}
	return nil
}

func (s *sheetScanner) end(element xml.EndElement) error {
	s.ended = element.Name.Local == "sheetData"
	if element.Name.Local != "c" || !s.cell.hasValue && !s.cell.hasFormula {
		return nil
	}
	if last := len(s.row.cells) - 1; last >= 0 && s.row.cells[last].column >= s.cell.column {
		return errDamagedWorkbook
	}
	s.row.cells = append(s.row.cells, s.cell)
	return nil
}
