package datafile

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

func earliestFirst(a, b entry) int { return cmp.Compare(a.exact, b.exact) }

// inOrder sorts the entries. Where a person has typed them, one out of order is most likely a slip.
func (s *scheduler) inOrder(entries []entry) []entry {
	if !s.Sum && !s.layout.schema {
		s.checkOrder(entries)
	}
	slices.SortStableFunc(entries, earliestFirst)
	return entries
}

// checkOrder accepts oldest or newest first, and any order among the rows after the horizon.
func (s *scheduler) checkOrder(entries []entry) {
	isNewestFirst := slices.IsSortedFunc(entries, func(a, b entry) int {
		if s.isLate(a.begins) && s.isLate(b.begins) {
			return 0
		}
		return cmp.Compare(b.begins, a.begins)
	})
	if isNewestFirst {
		return
	}
	for i := 1; i < len(entries) && !s.hasSaidEnough(); i++ {
		if entries[i].begins >= entries[i-1].begins || s.isLate(entries[i].begins) {
			continue
		}
		fault := faultAt(entries[i].time, fmt.Sprintf("this time is before that on line %d", entries[i-1].time.line()),
			"correct it, or sort the rows by time")
		if s.Across {
			fault.Message = "this time is before that of the column to its left"
			fault.Hint = "correct it, or sort the columns by time"
		}
		// A database gives its rows in any order, and an observation holds for no time but its own.
		if s.observing || s.filtersRows() && !s.Across {
			s.warn(fault)
			break
		}
		s.fail(&fault)
	}
}

// byTime cuts sorted entries into runs of one time.
func byTime(entries []entry) (runs [][]entry) {
	for len(entries) > 0 {
		n := 1
		for n < len(entries) && entries[n].begins == entries[0].begins {
			n++
		}
		runs = append(runs, entries[:n])
		entries = entries[n:]
	}
	return runs
}

// steps makes rows of entries that each hold until the next.
func (s *scheduler) steps(entries []entry) (rows []Row) {
	runs := byTime(entries)
	for len(runs) > 1 && runs[1][0].begins <= 0 {
		runs = runs[1:]
	}
	if s.Otherwise && runs[0][0].begins > 0 {
		rows = append(rows, Row{Gap: true})
	}
	var used [][]entry
	for _, run := range runs {
		first := run[0]
		level, fault := s.levelAt(run)
		isPartial := s.Sum && len(used) > 0 && len(run) < len(used[len(used)-1])
		if s.isLate(first.begins) && len(rows) > 0 && (fault != nil || isPartial) {
			continue
		}
		s.fail(fault)
		used = append(used, run)
		rows = append(rows, Row{Time: first.begins, Level: level, TimeCell: first.time.at, LevelCell: first.level.at})
		if s.reachesHorizon(first.begins) || s.hasSaidEnough() {
			break
		}
	}
	if s.Sum {
		s.warnOfPartialSums(used)
	}
	return rows
}

// levelAt reads the entries of one time.
func (s *scheduler) levelAt(run []entry) (float64, *Fault) {
	if !s.Sum && run[0].begins < 0 {
		// Of a day before the start, its last hour sets the first level.
		run = run[slices.IndexFunc(run, func(e entry) bool { return e.exact == run[len(run)-1].exact }):]
	}
	first, fault := s.levelOf(run[0])
	if fault != nil || len(run) == 1 {
		return first, fault
	}
	var total exactSum
	for _, e := range run {
		level, fault := s.levelOf(e)
		switch {
		case fault != nil:
			return 0, fault
		case s.Sum:
			total.add(level)
		case level != first && s.Across:
			return 0, new(faultAt(e.time, "another column has this time too, with another level", "keep one of them"))
		case level != first:
			message := fmt.Sprintf("this time is on line %d too, with another level", run[0].time.line())
			return 0, new(faultAt(e.time, message, pickOrSum))
		}
	}
	if !s.Sum {
		return first, nil
	}
	return total.value(run[0].level)
}

// warnOfPartialSums is for a file in which most times have as many rows as each other, and some do not.
func (s *scheduler) warnOfPartialSums(runs [][]entry) {
	times := map[int]int{}
	usual := 0
	for _, run := range runs {
		times[len(run)]++
		if cmp.Or(cmp.Compare(times[len(run)], times[usual]), cmp.Compare(len(run), usual)) > 0 {
			usual = len(run)
		}
	}
	odd := slices.IndexFunc(runs, func(run []entry) bool { return len(run) != usual })
	if odd >= 0 && 2*times[usual] >= len(runs) {
		s.warn(faultAt(runs[odd][0].time,
			fmt.Sprintf("the sum for this time has %s, where most have %d", counted(len(runs[odd]), "row"), usual),
			"look for rows that are missing or doubled; a missing one adds nothing"))
	}
}

// An exactSum adds numbers as they are written, so that their order does not matter, and 0.1 and 0.2 make 0.3.
type exactSum struct {
	// counts has the whole numbers, which are most, and much faster to add.
	counts int64
	rest   big.Rat
}

func (s *exactSum) add(x float64) {
	if x == math.Trunc(x) && math.Abs(x) <= math.MaxInt32 {
		s.counts += int64(x)
		return
	}
	term, _ := new(big.Rat).SetString(text.Number(x)) // x is finite
	s.rest.Add(&s.rest, term)
}

func (s *exactSum) value(first cell) (float64, *Fault) {
	x, _ := new(big.Rat).Add(&s.rest, big.NewRat(s.counts, 1)).Float64()
	if math.IsInf(x, 0) {
		return 0, new(faultAt(first, "the sum for this time is too large for a number", "use a larger unit"))
	}
	return x, nil
}
