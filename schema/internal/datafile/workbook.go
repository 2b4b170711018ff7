package datafile

import (
	"bytes"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

var errDamagedWorkbook = damaged("workbook")

// A workbook is one sheet of an .xlsx file.
type workbook struct {
	name    string
	archive *workbookArchive
	file    *excelize.File
	sheet   string

	from1904 bool
	// uncalculated says that the writer left the formulas to whoever opens the file, and may have given each a 0.
	uncalculated bool
	dateStyles   map[int]bool
}

func openWorkbook(source Source) (table, error) {
	w := &workbook{name: source.Name, dateStyles: map[int]bool{}}
	return w, guarded(errDamagedWorkbook, func() (err error) {
		w.archive, err = openArchive(source)
		if err != nil {
			return err
		}
		// With these limits nothing goes to temporary files, where excelize passes over errors.
		inMemory := excelize.Options{UnzipSizeLimit: maxWorkbookBytes, UnzipXMLSizeLimit: maxWorkbookBytes}
		w.file, err = excelize.OpenReader(bytes.NewReader(w.archive.essentials), inMemory)
		if err != nil {
			return errDamagedWorkbook
		}
		properties, _ := w.file.GetWorkbookProps() // opening has read these
		calculation, _ := w.file.GetCalcProps()
		w.from1904 = isSet(properties.Date1904)
		w.uncalculated = isSet(calculation.FullCalcOnLoad)
		w.sheet, err = w.chooseSheet(source.Sheet)
		return err
	})
}

func isSet(flag *bool) bool { return flag != nil && *flag }

func (w *workbook) chooseSheet(wanted string) (string, error) {
	names := w.file.GetSheetList()
	if wanted == "" {
		return w.onlySheet(names)
	}
	if slices.Contains(names, wanted) {
		return wanted, nil
	}
	for _, name := range names {
		if spelling(name) == spelling(wanted) {
			return name, nil
		}
	}
	hint := "it has " + text.JoinQuoted(names, "and")
	if nearest, ok := text.Nearest(wanted, names); ok {
		hint = fmt.Sprintf("did you mean %s?", text.Quote(nearest))
	}
	return "", advised{"sheet", fmt.Sprintf("%s has no sheet %s", w.name, text.Quote(wanted)), hint}
}

// onlySheet passes over those that are empty or hidden.
func (w *workbook) onlySheet(names []string) (string, error) {
	names = slices.DeleteFunc(names, func(name string) bool {
		visible, _ := w.file.GetSheetVisible(name)
		return !visible || w.isEmpty(name)
	})
	switch len(names) {
	case 0:
		return "", advised{"file", w.name + " is empty", ""}
	case 1:
		return names[0], nil
	}
	return "", advised{"file", fmt.Sprintf("%s has several sheets: %s", w.name, text.JoinQuoted(names, "and")),
		"say which to read, as in sheet: " + text.Quote(names[0])}
}

func (w *workbook) isEmpty(sheet string) bool {
	if w.archive.isChart(w.partID(sheet)) {
		return true
	}
	for row, err := range w.archive.sheetRows(w.partID(sheet)) {
		if err != nil || len(row.cells) > 0 {
			return false
		}
	}
	return true
}

func (w *workbook) partID(sheet string) string {
	for _, declared := range w.file.WorkBook.Sheets.Sheet {
		if declared.Name == sheet {
			return declared.ID
		}
	}
	return ""
}

func (w *workbook) layouts() iter.Seq[layout] {
	return slices.Values([]layout{{rows: func([]int) iter.Seq2[*row, error] { return w.rows }}})
}

func (w *workbook) label(line, column int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, line)
	return w.sheet + "!" + name
}

// rows joins the values that excelize streams to the types of their cells, which it does not.
func (w *workbook) rows(yield func(*row, error) bool) {
	values, err := w.file.Rows(w.sheet)
	if err != nil {
		yield(nil, errDamagedWorkbook)
		return
	}
	current := row{fileName: w.name, label: w.label}
	for stored, err := range w.archive.sheetRows(w.partID(w.sheet)) {
		if err != nil {
			yield(nil, err)
			return
		}
		skipped := stored.line - current.line - 1
		current.fields = current.fields[:0]
		current.line++
		// One empty row stands for all that the sheet skips.
		if skipped > 0 && !yield(&current, nil) {
			return
		}
		current.line = stored.line
		err = guarded(errDamagedWorkbook, func() error { return w.fill(&current, stored, values, skipped) })
		if !yield(&current, err) || err != nil {
			return
		}
	}
}

func (w *workbook) fill(current *row, stored sheetRow, values *excelize.Rows, skipped int) error {
	for range skipped + 1 {
		if !values.Next() {
			return errDamagedWorkbook
		}
	}
	texts, err := values.Columns(excelize.Options{RawCellValue: true})
	if err != nil {
		return errDamagedWorkbook
	}
	for _, c := range stored.cells {
		current.fields = append(current.fields, make([]field, c.column-len(current.fields))...)
		value := ""
		if c.column < len(texts) {
			value = texts[c.column]
		}
		current.fields = append(current.fields, w.field(c, value))
	}
	return nil
}

func (w *workbook) field(c sheetCell, value string) field {
	isText := c.kind == "str"
	if c.hasFormula && (!c.hasValue || value == "" && !isText || value == "0" && w.uncalculated) {
		return field{raw: "=...", kind: uncomputed}
	}
	switch c.kind {
	case "b":
		return field{raw: strings.ToUpper(strconv.FormatBool(value == "1"))}
	case "d":
		return field{raw: value, kind: storedDate}
	case "", "n":
	default:
		return field{raw: value}
	}
	x, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil {
		return field{raw: value}
	}
	// Spreadsheets end with the year 9999.
	const lastDay = 2958465
	if x >= 0 && x <= lastDay && w.isDateStyle(c.style) {
		date, _ := excelize.ExcelDateToTime(x, w.from1904)
		return dateField(date)
	}
	return numberField(x, 64)
}

func (w *workbook) isDateStyle(index int) bool {
	isDate, known := w.dateStyles[index]
	if known {
		return isDate
	}
	if style, err := w.file.GetStyle(index); err == nil {
		isDate = isDateFormat(style)
		w.dateStyles[index] = isDate
	}
	return isDate
}

// builtInDates are the ranges of numbered formats that show a date, those of East Asia and Thailand included.
var builtInDates = [][2]int{{14, 17}, {22, 22}, {27, 31}, {34, 36}, {50, 58}, {71, 74}, {77, 77}, {81, 81}}

// formatLiteral matches what a number format shows as it is, and its colours, conditions and locales.
var formatLiteral = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`) })

func isDateFormat(style *excelize.Style) bool {
	if style.CustomNumFmt == nil {
		covers := func(ends [2]int) bool { return ends[0] <= style.NumFmt && style.NumFmt <= ends[1] }
		return slices.ContainsFunc(builtInDates, covers)
	}
	code := strings.ToLower(formatLiteral().ReplaceAllString(*style.CustomNumFmt, ""))
	// m alone may be minutes, and "Standard" is General in German.
	return code != "standard" && (strings.ContainsAny(code, "dy") || strings.Contains(code, "mmm"))
}
