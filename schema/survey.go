package schema

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/cordon-sim/cordon/schema/internal/cuefiles"
	"github.com/cordon-sim/cordon/schema/internal/datafile"
	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A Survey reads a data file that no project names yet. Its fields are those of a {file, ...}.
// It serves `cordon init`, and is not meant for callers.
type Survey struct {
	File, Sheet        string
	Where              map[string][]string
	Time, Year, Column string
	Across, Weeks, Sum bool
}

// A SurveyedColumn counts the cells of each kind under a header. It is not meant for callers.
type SurveyedColumn struct {
	Name                          string
	Filled, Dates, Numbers, Whole int
	Examples                      []string
}

// A SurveyedRow is what a file says of one time. It is not meant for callers.
type SurveyedRow struct {
	Time, Value              float64
	IsWeek, Missing, Doubled bool
	// Cell is where the value stands. It has a message if that cannot be read.
	Cell Problem
}

// Columns leaves out the times of a file that has a column for each, and then reports across.
func (s Survey) Columns() (columns []SurveyedColumn, across bool, err error) {
	outline, err := survey(s, datafile.Survey)
	for _, column := range outline.Columns {
		columns = append(columns, SurveyedColumn(column))
	}
	return columns, outline.Across, err
}

// Rows returns counts in order of time: days from a date or, if that is nil, plain numbers.
func (s Survey) Rows(from *time.Time) (rows []SurveyedRow, err error) {
	request := datafile.ObservedRequest{Counts: true, ScheduleRequest: datafile.ScheduleRequest{
		Time: s.Time, Year: s.Year, Level: s.Column, Across: s.Across, Weeks: s.Weeks, Sum: s.Sum,
		Calendar: datafile.Calendar{Start: from, Unit: "day", Step: 1}, Horizon: math.MaxFloat64,
	}}
	series, err := survey(s, func(source datafile.Source) ([][]datafile.Observed, datafile.Notes) {
		return datafile.Observations(source, request)
	})
	for _, row := range slices.Concat(series...) {
		cell := cmp.Or(row.Fault, &text.Fault{Span: row.ValueCell})
		rows = append(rows, SurveyedRow{
			Time: row.Time, Value: row.Value, IsWeek: row.IsWeek, Missing: row.Missing, Doubled: row.Doubled,
			Cell: problemAt(*cell),
		})
	}
	return rows, err
}

func survey[T any](s Survey, read func(datafile.Source) (T, datafile.Notes)) (result T, err error) {
	disk := cuefiles.NewDisk(nil)
	defer disk.Close()
	file, err := disk.OpenData(s.File)
	if err != nil {
		return result, fmt.Errorf("cannot read %s: %w", s.File, err)
	}
	source := datafile.Source{Name: s.File, Content: file.SectionReader, Part: datafile.Part{Sheet: s.Sheet}}
	for _, column := range slices.Sorted(maps.Keys(s.Where)) {
		condition := datafile.Condition{Column: column}
		for _, value := range s.Where[column] {
			condition.AnyOf = append(condition.AnyOf, datafile.Wanted{Text: value})
		}
		source.Where = append(source.Where, condition)
	}
	result, notes := read(source)
	var problems Problems
	for _, fault := range notes.Faults {
		fault.Hint = datafile.InFlags(fault.Hint)
		if fault.Field != nil {
			return result, errors.New(strings.TrimSuffix(fault.Message+"; "+fault.Hint, "; "))
		}
		problems = append(problems, problemAt(fault.Fault))
	}
	if problems != nil {
		return result, problems
	}
	return result, nil
}
