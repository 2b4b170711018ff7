package datafile

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A dateOrder gives the places of the year, the month and the day in a date.
type dateOrder struct{ year, month, day int }

var (
	yearFirst  = dateOrder{year: 0, month: 1, day: 2}
	dayFirst   = dateOrder{day: 0, month: 1, year: 2}
	monthFirst = dateOrder{month: 0, day: 1, year: 2}
	dateOrders = []dateOrder{yearFirst, dayFirst, monthFirst}
)

// A time zone is passed over: the date is the one on the writer's calendar.
var timeOfDay = sync.OnceValue(func() *regexp.Regexp {
	const clock, zone = `(\d{1,2}):(\d\d)(?::(\d\d)(?:\.0+)?)?`, `(?:Z|UTC|[-+]\d\d:?\d\d)`
	return regexp.MustCompile(`(?i)[T ]` + clock + ` ?([ap]m)? ?` + zone + `?$`)
})

func splitTimeOfDay(s string) (date string, since time.Duration) {
	clock := timeOfDay().FindStringSubmatch(s)
	if clock == nil {
		return s, 0
	}
	for _, part := range clock[1:4] {
		n, _ := strconv.Atoi(part)
		since = 60*since + time.Duration(n)*time.Second
	}
	if clock[4] != "" {
		since %= 12 * time.Hour
		if strings.EqualFold(clock[4], "pm") {
			since += 12 * time.Hour
		}
	}
	return strings.TrimSuffix(s, clock[0]), since
}

func abbreviates(word string, name fmt.Stringer) bool {
	return len(word) >= 3 && strings.HasPrefix(strings.ToLower(name.String()), strings.ToLower(word))
}

func dateParts(s string) []string {
	if len(s) == 8 && strings.Trim(s, "0123456789") == "" {
		return []string{s[:4], s[4:6], s[6:]}
	}
	separates := func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("-/.,年月日", r) }
	parts := strings.FieldsFunc(s, separates)
	for day := time.Sunday; day <= time.Saturday; day++ {
		if len(parts) == 4 && abbreviates(parts[0], day) {
			return parts[1:]
		}
	}
	return parts
}

// parseDate reads s in one order. A year of two digits is the one nearest to near.
func parseDate(s string, o dateOrder, near int) (time.Time, bool) {
	s, since := splitTimeOfDay(s)
	parts := dateParts(s)
	if len(parts) != 3 {
		return time.Time{}, false
	}
	year, err := strconv.Atoi(parts[o.year])
	day, _ := strconv.Atoi(strings.TrimRight(parts[o.day], "stndrh")) // as in 1st, 2nd, 3rd, 4th
	month, notNumeric := strconv.Atoi(parts[o.month])
	for m := time.January; notNumeric != nil && m <= time.December; m++ {
		if abbreviates(parts[o.month], m) {
			month = int(m)
		}
	}
	digits := len(parts[o.year])
	if digits == 2 {
		year += (near - year + 50) / 100 * 100
	}
	// Nobody writes 02.24.2020, or begins a date with a short year unless in digits and dashes or slashes.
	dotted := notNumeric == nil && strings.Count(s, ".") == 2
	unheardOf := dotted && o == monthFirst || o == yearFirst && digits == 2 && (dotted || notNumeric != nil)
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	valid := err == nil && (digits == 2 || digits == 4) && int(date.Month()) == month && date.Day() == day
	return date.Add(since), valid && !unheardOf && since <= 24*time.Hour
}

func isDate(s string) bool {
	return slices.ContainsFunc(dateOrders, func(o dateOrder) bool {
		const someYear = 2000
		_, ok := parseDate(s, o, someYear)
		return ok
	})
}

// readDates reads a column in the one order that suits all of it.
func readDates(cells []cell, calendar Calendar) ([]float64, *Fault) {
	if calendar.Start == nil {
		return nil, new(faultAt(cells[0], "the times are dates, but the experiment has no start date", AddStart))
	}
	var candidates [][]time.Time
	furthest := 0
	for _, o := range dateOrders {
		dates := leadingDates(cells, o, calendar.Start.Year())
		furthest = max(furthest, len(dates))
		if len(dates) == len(cells) {
			candidates = append(candidates, dates)
		}
	}
	const useISO = "write every date as year-month-day, as in 2020-02-24"
	if candidates == nil {
		c := cells[furthest]
		return nil, new(faultAt(c, text.Quote(c.value)+" is not a date, or not written like those above it", useISO))
	}
	// A schedule most often begins on the start date, which then shows the order.
	missesStart := func(dates []time.Time) bool {
		return !slices.MinFunc(dates, time.Time.Compare).Equal(*calendar.Start)
	}
	if anchored := slices.DeleteFunc(slices.Clone(candidates), missesStart); len(anchored) > 0 {
		candidates = anchored
	}
	times := make([]float64, len(cells))
	for i, date := range candidates[0] {
		for _, other := range candidates[1:] {
			if !other[i].Equal(date) {
				const long = "2 January 2006"
				return nil, new(faultAt(cells[i], fmt.Sprintf("the date %s is ambiguous: it could be %s or %s",
					text.Quote(cells[i].value), date.Format(long), other[i].Format(long)), useISO))
			}
		}
		times[i] = calendar.rowTime(calendar.days(date))
	}
	return times, nil
}

// leadingDates stops at the first cell that is no date in this order.
func leadingDates(cells []cell, o dateOrder, near int) (dates []time.Time) {
	for _, c := range cells {
		date, ok := parseDate(c.value, o, near)
		if !ok {
			break
		}
		dates = append(dates, date)
	}
	return dates
}

// serialDate is the number by which spreadsheets store a date.
func serialDate(date time.Time) float64 {
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	return Calendar{Start: &epoch}.days(date)
}
