package datafile

import (
	"fmt"
	"iter"
	"math"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A ScheduleRequest asks for levels over time, for each combination of members.
type ScheduleRequest struct {
	// These are headers. Time is that of the week, if there is a Year. Until may be empty.
	Time, Year, Level, Until string
	Keys
	// Across says that each time has a column, in place of those above.
	Across bool
	// Weeks says that 2020-09 is a week.
	Weeks bool
	// Sum adds up the rows of one time.
	Sum bool
	// Otherwise allows times at which no row holds.
	Otherwise bool
	Calendar  Calendar
	Horizon   float64
}

// A Row is a level, which holds from its time until the next Row's.
type Row struct {
	Time, Level float64
	// Gap says that no row of the file holds. There is then no level, and a time cell only if one ends a row.
	Gap                 bool
	TimeCell, LevelCell text.Span
}

// Schedules returns rows for each combination of members, the last axis fastest. Each has at least one, in order of
// strictly rising time, from the last at or before time 0 to the first complete one at or after the horizon.
func Schedules(source Source, request ScheduleRequest) ([][]Row, Notes) {
	return read(source, func(r *reading) [][]Row {
		s := scheduler{reading: r, ScheduleRequest: request}
		all := s.readEntries()
		if r.failed() {
			return nil
		}
		s.warnOfEndDates()
		schedules := make([][]Row, len(all))
		for i, entries := range all {
			if len(entries) == 0 {
				continue
			}
			entries = s.inOrder(entries)
			if request.Until != "" {
				schedules[i] = s.periods(entries)
			} else {
				schedules[i] = s.steps(entries)
			}
		}
		return schedules
	})
}

type scheduler struct {
	*reading
	ScheduleRequest
	// sample is the first rows that are kept, with all their cells.
	sample []sampled
	// ends reads the column until, and is times unless that is in another form.
	times, ends *timeReader
	// observing says that the rows are data to fit, and trials is then the header of a second number, or empty.
	observing bool
	trials    string
}

// noun is what the numbers of the file are called.
func (s *scheduler) noun() string {
	if s.observing {
		return "value"
	}
	return "level"
}

// An entry is a time and a level, as the file gives them.
type entry struct {
	time, level cell
	// These are nil in most files. slip is a cell beyond the header.
	until, trials, slip *cell
	moment
}

// readEntries returns those of each combination in the order of the file, with their times.
func (s *scheduler) readEntries() [][]entry {
	if !s.selectBy(s.Keys) {
		return nil
	}
	gather := s.gatherRows
	if s.Across {
		gather = s.gatherAcross
	}
	all, timeColumns := gather()
	if s.failed() {
		return nil
	}
	for combination, entries := range all {
		if len(entries) == 0 {
			s.failMissing(combination)
		}
		if len(entries) == 1 && !s.Across {
			s.warnOfBlanks()
		}
		for _, e := range entries {
			s.numbers.learn(e.level.value, e.level.kind)
			if e.trials != nil {
				s.numbers.learn(e.trials.value, e.trials.kind)
			}
		}
	}
	if s.failed() {
		return nil
	}
	s.settleTimes(all, timeColumns)
	if s.failed() {
		return nil
	}
	for i := range all {
		all[i] = s.timed(all[i])
	}
	return all
}

// settleTimes lets the times and the ends, if they are in one form, show each other's spelling.
func (s *scheduler) settleTimes(all [][]entry, columns []int) {
	begins := cellsOf(all, func(e *entry) *cell { return &e.time })
	ends := cellsOf(all, func(e *entry) *cell { return e.until })
	inWeeks := s.Weeks || s.Year != ""
	if end := firstTime(ends); isTime(end.value) && formOf(end.value) != formOf(firstTime(begins).value) {
		s.times = s.timeReader(timeColumn{cells: begins, columns: columns[:1], weeks: inWeeks}, s.Calendar)
		inWeeks = inWeeks && isWeek(end.value)
		s.ends = s.timeReader(timeColumn{cells: ends, columns: columns[1:], weeks: inWeeks}, s.Calendar)
		return
	}
	both := func(yield func(cell) bool) {
		for c := range begins {
			if !yield(c) {
				return
			}
		}
		ends(yield)
	}
	s.times = s.timeReader(timeColumn{cells: both, columns: columns, weeks: inWeeks}, s.Calendar)
	s.ends = s.times
}

// cellsOf yields one cell of each entry that has it.
func cellsOf(all [][]entry, pick func(*entry) *cell) iter.Seq[cell] {
	return func(yield func(cell) bool) {
		for _, entries := range all {
			for i := range entries {
				if c := pick(&entries[i]); c != nil && !yield(*c) {
					return
				}
			}
		}
	}
}

// timed reads the times. Once rows that rise have passed the horizon, it drops one without a time.
func (s *scheduler) timed(entries []entry) []entry {
	kept := entries[:0]
	for _, e := range entries {
		var fault *Fault
		e.moment, fault = s.times.read(e.time)
		last := len(kept) - 1
		hasPassed := !s.Sum && last > 0 && s.isLate(kept[last].begins) && kept[0].begins < kept[last].begins
		switch {
		case s.hasSaidEnough():
			return nil
		case fault == nil:
			kept = append(kept, e)
		case hasPassed && !isTime(e.time.value):
		case e.slip != nil:
			s.failSurplus(*e.slip)
		case e.time.value == "" && s.Across:
			s.failAt(e.time, "this column has "+s.noun()+"s but no time", "fill in the time, or delete the column")
		case e.time.value == "":
			s.failAt(e.time, "this row has a "+s.noun()+" but no time", "fill in the time, or delete the row")
		default:
			s.fail(fault)
			if isDate(e.time.value) {
				return nil // one date says it for the column
			}
		}
	}
	return kept
}

// slack is how far a time may miss the horizon by rounding.
func (s *scheduler) slack() float64 {
	const rounding = 1e-9
	return rounding * math.Abs(s.Calendar.Step)
}

func (s *scheduler) isLate(time float64) bool { return time > s.Horizon+s.slack() }

func (s *scheduler) reachesHorizon(time float64) bool { return time >= s.Horizon-s.slack() }

func (s *scheduler) levelOf(e entry) (float64, *Fault) {
	switch {
	case e.slip != nil:
		return 0, surplusFault(*e.slip)
	case e.level.value == "" && s.Across:
		return 0, new(faultAt(e.level, fmt.Sprintf("this row has no level for %s", text.Quote(e.time.value)),
			"an empty cell could mean 0 or no change; fill it in"))
	case e.level.value == "":
		return 0, new(faultAt(e.level, "this row has a time but no level",
			"an empty cell could mean 0 or no change; fill it in, or delete the row"))
	}
	return s.numbers.read(e.level, "level")
}
