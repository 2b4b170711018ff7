package datafile

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func march(day int) time.Time { return time.Date(2020, time.March, day, 0, 0, 0, 0, time.UTC) }

// plan has a title, a table that begins at B3, dates in a custom format, a percentage, and a number as text.
func plan(edit func(*excelize.File)) string {
	f := excelize.NewFile()
	edit(f)
	const sheet = "Sheet1"
	check(f.SetCellStr(sheet, "A1", "Measures"))
	check(f.SetCellStr(sheet, "B3", "t"))
	check(f.SetCellStr(sheet, "C3", "x"))
	check(f.SetCellValue(sheet, "B4", *february24.Start))
	check(f.SetCellFloat(sheet, "C4", 0.455, -1, 64))
	check(f.SetCellValue(sheet, "B5", march(1).Add(18*time.Hour)))
	check(f.SetCellFloat(sheet, "C5", 1.125, -1, 64))
	check(f.SetCellValue(sheet, "B7", march(3)))
	check(f.SetCellStr(sheet, "C7", "0,5"))
	check(f.SetCellStyle(sheet, "B4", "B7", must(f.NewStyle(&excelize.Style{CustomNumFmt: new(`[$-407]d\.\ mmm`)}))))
	check(f.SetCellStyle(sheet, "C4", "C4", must(f.NewStyle(&excelize.Style{NumFmt: 9}))))
	check(f.SetCellStyle(sheet, "C5", "C5", must(f.NewStyle(&excelize.Style{CustomNumFmt: new(`0.0 "a day";[Red]0`)}))))
	return must(f.WriteToBuffer()).String()
}

const planned = "0=0.455 6=1.125 8=0.5"

func asItIs(*excelize.File) {}

// rewritten changes one part of a workbook, as no library would.
func rewritten(workbook, part string, edit func(string) string) string {
	var packed bytes.Buffer
	writer := zip.NewWriter(&packed)
	for _, file := range must(zip.NewReader(strings.NewReader(workbook), int64(len(workbook)))).File {
		content := string(must(io.ReadAll(must(file.Open()))))
		if file.Name == part {
			content = edit(content)
		}
		must(io.WriteString(must(writer.Create(file.Name)), content))
	}
	check(writer.Close())
	return packed.String()
}

const firstSheet = "xl/worksheets/sheet1.xml"

func replaced(workbook, old, with string) string {
	return rewritten(workbook, firstSheet, strings.NewReplacer(old, with).Replace)
}

func TestWorkbookCells(t *testing.T) {
	from1904 := func(f *excelize.File) { check(f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: new(true)})) }
	uncalculated := plan(func(f *excelize.File) { check(f.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)})) })
	const level, noResult = "<v>1.125</v>", "5: the workbook does not hold the result of this formula"
	for name, c := range map[string][2]string{
		"plain":           {plan(asItIs), planned},
		"1904":            {plan(from1904), planned},
		"formula":         {replaced(uncalculated, level, "<f>9/8</f>"+level), planned},
		"formula of 0":    {replaced(plan(asItIs), level, "<f>1-1</f><v>0</v>"), "0=0.455 6=0 8=0.5"},
		"no result":       {replaced(plan(asItIs), level, "<f>9/8</f><v></v>"), noResult},
		"a writer's zero": {replaced(uncalculated, level, "<f>9/8</f><v>0</v>"), noResult},
		"cut short": {
			rewritten(plan(asItIs), firstSheet, func(s string) string { return strings.Split(s, `<row r="7"`)[0] }),
			"cannot read s.csv: the workbook is damaged, or cut short",
		},
		"rows out of order": {replaced(plan(asItIs), `<row r="7"`, `<row r="2"`), "cannot read s.csv: the workbook is damaged, or cut short"},
	} {
		expect(t, name, schedulesOf(sourceOf(c[0]), tenDays), c[1])
	}
}

func TestSheets(t *testing.T) {
	withNotes := func(visible bool) string {
		return plan(func(f *excelize.File) {
			must(f.NewSheet("Empty"))
			must(f.NewSheet("Notes"))
			check(f.SetCellStr("Notes", "A1", "About"))
			check(f.SetSheetVisible("Notes", visible))
		})
	}
	for _, c := range [][3]string{
		{withNotes(false), "", planned},
		{withNotes(true), "sheet1", planned},
		{withNotes(true), "", `s.csv has several sheets: "Sheet1" and "Notes"`},
		{withNotes(true), "Data", `s.csv has no sheet "Data"`},
		{"t,x\n0,1", "Data", "s.csv is not an .xlsx workbook, so it has no sheets"},
	} {
		source := sourceOf(c[0])
		source.Sheet = c[1]
		expect(t, c[1], schedulesOf(source, tenDays), c[2])
	}
}

func TestAMemberThatTheWorkbookTookForADate(t *testing.T) {
	f := excelize.NewFile()
	check(f.SetSheetCol("Sheet1", "B1", &[]string{"age", "0-4"}))
	check(f.SetCellValue("Sheet1", "B3", time.Date(2024, time.May, 9, 0, 0, 0, 0, time.UTC)))
	_, notes := Members(sourceOf(must(f.WriteToBuffer()).String()), "age")
	fault := notes.Faults[0]
	shown, _, _ := fault.Line()
	expect(t, "cell", shown, "Sheet1!B3: 2024-05-09")
	expect(t, "hint", fault.Hint, retypeAsText)
	if line, column := fault.Position(); line != 3 || column != 2 {
		t.Errorf("the cell is at %d:%d", line, column)
	}
}

func TestMatrixInAWorkbook(t *testing.T) {
	f := excelize.NewFile()
	check(f.SetSheetRow("Sheet1", "C2", &[]string{"65+", "0-4", "5-9"}))
	check(f.SetSheetCol("Sheet1", "B3", &[]string{"m", "f"}))
	check(f.SetSheetRow("Sheet1", "C3", &[]float64{6.5, 4, 5}))
	check(f.SetSheetRow("Sheet1", "C4", &[]float64{3, 1, 2}))
	expect(t, "matrix", valuesOf(sourceOf(must(f.WriteToBuffer()).String()), "", over(sexes, ages)), twoByThree)
}
