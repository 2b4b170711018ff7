// Package dates puts numbers in place of dates and of "now" in expressions, since package model knows no calendar.
// Steps and their keys hold the numbers, while errors point into the text as it was written.
package dates

import (
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/schema"
)

// A Calendar is that of one experiment. Without a start it leaves dates as they are, and model refuses them.
type Calendar struct {
	experiment string
	time       schema.Time
	// now is nil where that name is the model's own.
	now *float64
}

// Now is the name of the time from which strategies act.
const Now = "now"

// At returns the calendar in which Now stands for a time.
func (c Calendar) At(now float64) Calendar {
	c.now = &now
	return c
}

// Of returns the calendar of an experiment.
func Of(experiment string, time schema.Time) Calendar {
	return Calendar{experiment: experiment, time: time}
}

// StandIn serves to check the form of expressions where the start is unknown. Its times mean nothing.
func StandIn() Calendar {
	return Calendar{time: schema.Time{Start: "2000-01-01", Unit: "day"}}
}

// In lists the dates in an expression.
func In(text string) (dates []string) {
	for _, span := range model.FindDates(text) {
		dates = append(dates, text[span[0]:span[1]])
	}
	return dates
}

// Is reports whether an expression is a date, and nothing more.
func Is(text string) bool {
	dates := In(text)
	return len(dates) == 1 && dates[0] == strings.TrimSpace(text)
}

// A swap puts number in place of the bytes from start to end.
type swap struct {
	start, end int
	number     string
}

func (c Calendar) swaps(text string) (swaps []swap) {
	for _, span := range model.FindDates(text) {
		at, ok := c.time.TimeOf(text[span[0]:span[1]])
		if !ok {
			return nil
		}
		number := strconv.FormatFloat(at, 'g', -1, 64)
		if at < 0 {
			number = "(" + number + ")" // since ^ binds more tightly than a sign
		}
		swaps = append(swaps, swap{start: span[0], end: span[1], number: number})
	}
	if c.now == nil || !strings.Contains(text, Now) {
		return swaps
	}
	for _, span := range model.FindNames(text) {
		if text[span[0]:span[1]] == Now {
			number := "(" + strconv.FormatFloat(*c.now, 'g', -1, 64) + ")"
			swaps = append(swaps, swap{start: span[0], end: span[1], number: number})
		}
	}
	slices.SortFunc(swaps, func(a, b swap) int { return a.start - b.start })
	return swaps
}

// Numeric returns an expression with its dates as numbers.
func (c Calendar) Numeric(text string) string {
	swaps := c.swaps(text)
	if swaps == nil {
		return text
	}
	var numeric strings.Builder
	done := 0
	for _, s := range swaps {
		numeric.WriteString(text[done:s.start])
		numeric.WriteString(s.number)
		done = s.end
	}
	numeric.WriteString(text[done:])
	return numeric.String()
}

// Formula is model.NewFormula for text that may hold dates.
func (c Calendar) Formula(text string, names []string) (*model.Formula, error) {
	formula, err := model.NewFormula(c.Numeric(text), names)
	return formula, c.restoreAll(err, func([]string) string { return text })
}

// Parameters is model.NewParameters for definitions that may hold dates.
func (c Calendar) Parameters(definitions map[string]string, given ...string) (*model.Parameters, error) {
	numeric := make(map[string]string, len(definitions))
	for name, text := range definitions {
		numeric[name] = c.Numeric(text)
	}
	parameters, err := model.NewParameters(numeric, given...)
	return parameters, c.restoreAll(err, func(path []string) string { return definitions[path[len(path)-1]] })
}
