package datafile

import (
	"math"
	"time"
)

// AddStart is the hint for a date in an experiment that has none.
const AddStart = `give the date of time 0, as in time: start: "2020-02-24"`

// A Calendar turns dates into model time.
type Calendar struct {
	// Start is the date of time 0, if the experiment gives one.
	Start *time.Time
	// Unit is "day", "week" or "year".
	Unit string
	// Step is that of the time grid.
	Step float64
	// unsnapped leaves the times of rows where they are.
	unsnapped bool
}

const secondsInDay = 24 * 60 * 60

var daysIn = map[string]float64{"day": 1, "week": 7, "year": 365.25}

// Time is the model time of a date.
func (c Calendar) Time(date time.Time) float64 { return c.Snap(c.Unsnapped(date)) }

// Unsnapped is Time, without the move to a grid time nearby.
func (c Calendar) Unsnapped(date time.Time) float64 { return c.Days(c.days(date)) }

// Days is the length of so many days in model time.
func (c Calendar) Days(count float64) float64 { return count / daysIn[c.Unit] }

// Date is the date nearest to a model time.
func (c Calendar) Date(at float64) time.Time {
	return c.Start.AddDate(0, 0, int(math.Round(at*daysIn[c.Unit])))
}

// days counts from the start to a date.
func (c Calendar) days(date time.Time) float64 {
	return float64(date.Unix()-c.Start.Unix()) / secondsInDay
}

// rowTime is the time of a row, so many days after the start.
// One before the start does not snap, or it could collide with the start's own row.
func (c Calendar) rowTime(days float64) float64 {
	at := c.Days(days)
	if at < 0 || c.unsnapped {
		return at
	}
	return c.Snap(at)
}

// Snap moves a time to a grid time within a day of it, if the unit is the year:
// no year of the calendar has 365.25 days, so 1 January would else miss the grid.
func (c Calendar) Snap(at float64) float64 {
	const rounding = 1e-9
	if c.Unit != "year" || c.Step <= 0 {
		return at
	}
	nearest := max(math.Round(at/c.Step), 0) * c.Step
	distance := math.Abs(at - nearest)
	if distance > rounding*c.Step && distance*daysIn[c.Unit] <= 1+rounding {
		return nearest
	}
	return at
}

// stepsByDays reports whether the step is a whole number of days, so that a time of day has no place on the grid.
func (c Calendar) stepsByDays() bool {
	// A day in weeks or years is a fraction, of which people write only so many digits.
	const rounding = 1e-6
	days := c.Step * daysIn[c.Unit]
	return math.Round(days) >= 1 && math.Abs(days-math.Round(days)) <= rounding
}
