package resolve

import (
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/planning/dates"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// calendarOf stands in for a calendar that failed to load, so that its dates cause no second report.
func (v *vetter) calendarOf(experiment string, m schema.Model) dates.Calendar {
	if v.project.Faulty("experiments", experiment, "time") {
		return withNow(dates.StandIn(), m, nil)
	}
	spec := v.project.Experiments[experiment]
	return withNow(dates.Of(experiment, spec.Time), m, spec.Past)
}

// withNow gives "now" its time, unless the model has that name.
func withNow(calendar dates.Calendar, m schema.Model, past *schema.Past) dates.Calendar {
	switch {
	case declares(m, dates.Now):
		return calendar
	case past == nil:
		return calendar.At(0)
	}
	return calendar.At(past.Until)
}

func declares(m schema.Model, name string) bool { return roleOf(m, name) != "" }

func has[T any](byName map[string]T, name string) bool {
	_, found := byName[name]
	return found
}

func holdsDate(text string) bool { return dates.In(text) != nil }

// Show prints a value of a parameter: as a date, if the parameter is written with dates.
func (e *Experiment) Show(parameter string, x float64) string {
	written := slices.DeleteFunc(e.spellings(parameter), func(text string) bool { return !dates.Is(text) })
	if len(written) == 0 {
		return words.Number(x)
	}
	return e.Calendar.Show(x, written...)
}

// spellings lists what gives a parameter its values and its bounds, apart from plain numbers in a sweep.
func (e *Experiment) spellings(parameter string) []string {
	quantity := e.Model.Parameters[parameter]
	texts := words.Sorted(e.Spec.Sweep[parameter].Dates)
	texts = append(texts, quantity.Value, quantity.Min, quantity.Max)
	for _, label := range e.Cases {
		texts = append(texts, e.Spec.Cases[label][parameter])
	}
	return texts
}

// datedParameters are those whose value or bounds depend on the calendar, directly or through others.
func (e *Experiment) datedParameters() map[string]bool {
	dated := map[string]bool{}
	users := map[string][]string{}
	var mark func(name string)
	mark = func(name string) {
		if dated[name] {
			return
		}
		dated[name] = true
		for _, user := range users[name] {
			mark(user)
		}
	}
	var direct []string
	for _, name := range e.Parameters {
		for _, text := range e.spellings(name) {
			if holdsDate(text) || e.Calendar.Numeric(text) != text {
				direct = append(direct, name)
			}
			for _, used := range namesIn(text) {
				users[used] = append(users[used], name)
			}
		}
	}
	for _, name := range direct {
		mark(name)
	}
	return dated
}
