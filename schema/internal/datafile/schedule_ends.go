package datafile

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"sync"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// sampleRows is how many rows are searched for a column of end dates.
const sampleRows = 50

// sampled is the time of a row, and the cells that may end it.
type sampled struct {
	time cell
	ends map[int]cell
}

var endName = sync.OnceValue(func() *regexp.Regexp {
	const before, after = `(?:date|day|time|valid|week|period|last)?`, `(?:date|day|time|datum|on|at)?`
	const word = `(?:end|ends|ended|ending|until|till|to|through|stop|finish|expiry|expires|lifted|` +
		`lastday|ende|bis|fin|fine|hasta)`
	return regexp.MustCompile(`^` + before + word + after + `$`)
})

// possibleEnds are the unused columns to look at. Where each costs a reading, their names must suggest it.
func (s *scheduler) possibleEnds(used []int) (columns []int) {
	if s.Until != "" {
		return nil
	}
	for i, c := range s.header {
		if !slices.Contains(used, i) && c.value != "" && (!s.layout.schema || endName().MatchString(key(c.value))) {
			columns = append(columns, i)
		}
	}
	return columns
}

func (s *scheduler) addSample(row *row, time cell, columns []int) {
	if len(s.sample) == sampleRows {
		return
	}
	ends := map[int]cell{}
	for _, column := range columns {
		if row.value(column) != "" {
			ends[column] = row.cell(column)
		}
	}
	s.sample = append(s.sample, sampled{time: time, ends: ends})
}

// warnOfEndDates is for a file whose author may think that its rows end.
func (s *scheduler) warnOfEndDates() {
	if name, found := s.endDates(); found {
		const message = " looks like end dates, but is not used: each level holds until the next row"
		hint := fmt.Sprintf("to end the rows there, add until: %s and a level otherwise", text.Quote(name.value))
		s.warn(faultAt(name, "the column "+text.Quote(name.value)+message, hint))
	}
}

// endDates finds the header of an unused column that looks like them.
func (s *scheduler) endDates() (name cell, found bool) {
	columns := map[int]bool{}
	for _, row := range s.sample {
		for column := range row.ends {
			columns[column] = true
		}
	}
	sorted := slices.Sorted(maps.Keys(columns))
	if i := slices.IndexFunc(sorted, s.holdsEnds); i >= 0 {
		return s.header[sorted[i]], true
	}
	return name, false
}

// holdsEnds asks of a column named like an end that its times are not before those of their rows. Of any other,
// it asks for dates that lie between each row's time and the next, which dates of reporting seldom do.
func (s *scheduler) holdsEnds(column int) bool {
	isNamed := endName().MatchString(key(s.header[column].value))
	if !isNamed && s.times.form != dates {
		return false
	}
	found := false
	for i, row := range s.sample {
		begins, fault := s.times.read(row.time)
		c, filled := row.ends[column]
		if !filled || fault != nil {
			continue
		}
		end, fault := s.times.read(c)
		switch {
		case isNamed && fault != nil:
			found = found || isDate(c.value) // some may say "ongoing"
		case fault != nil, end.begins < begins.begins, !isNamed && s.passesNextRow(i, end):
			return false
		default:
			found = found || isNamed || end.begins > begins.begins
		}
	}
	return found
}

func (s *scheduler) passesNextRow(i int, end moment) bool {
	if i+1 == len(s.sample) {
		return false
	}
	next, fault := s.times.read(s.sample[i+1].time)
	return fault == nil && end.begins >= next.begins
}
