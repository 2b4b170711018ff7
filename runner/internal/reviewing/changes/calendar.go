package changes

import "regexp"

// calendarInputs turn dates into times. Where no step rests on a date, they are presentation.
var calendarInputs = []string{"time.start", "time.unit"}

// date finds one in the description of an input, which may be words as well as an expression.
var date = regexp.MustCompile(`\b\d{4}-\d\d-\d\d\b`)

// markCalendar makes the calendar an input of steps.
func markCalendar(old, current leaves) {
	for _, version := range []leaves{old, current} {
		for _, name := range calendarInputs {
			version[name] = leaf{text: version[name].text}
		}
	}
}

// restsOnDates reports whether a step of this version of an experiment can depend on its calendar.
// A schedule keeps only its times, so its dates show in that the other version lacks one of those.
func (l leaves) restsOnDates(other leaves) bool {
	for name, input := range l {
		_, kept := other[name]
		if input.scheduled && !kept || !input.presentation && date.MatchString(input.text) {
			return true
		}
	}
	return false
}
