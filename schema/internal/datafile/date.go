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

const fullDay = 24 * time.Hour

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
	const clock, zone = `(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?`, `(?:Z|UTC|GMT|CES?T|[-+]\d\d(?::?\d\d)?)`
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
	return date.Add(since), valid && !unheardOf && since <= fullDay
}

func isDate(s string) bool {
	// The longest, with its weekday and its time of day, has some 60 bytes.
	const longest = 100
	if len(s) > longest || !strings.ContainsFunc(s, unicode.IsDigit) {
		return false
	}
	return slices.ContainsFunc(dateOrders, func(o dateOrder) bool {
		const someYear = 2000
		_, ok := parseDate(s, o, someYear)
		return ok
	})
}

const useISO = "write every date as year-month-day, as in 2020-02-24"

// A dateReader reads the dates of a column in the one order that suits all of them.
type dateReader struct {
	start time.Time
	// orders are those that no date has ruled out.
	orders []dateOrder
	// earliest has the first date in each order.
	earliest map[dateOrder]time.Time
	seen     map[string]bool
	// askOtherRows is called at most once, if the rows that are kept leave a date in doubt.
	askOtherRows func(learn func(value string))
}

func newDateReader(start time.Time) *dateReader {
	return &dateReader{start: start, orders: dateOrders, earliest: map[dateOrder]time.Time{}, seen: map[string]bool{}}
}

// learn rules out the orders that value does not fit, unless it fits none: it is then at fault itself.
func (r *dateReader) learn(value string) {
	if len(r.orders) == 1 || r.seen[value] {
		return
	}
	if len(r.seen) < maxRemembered && len(value) <= maxRememberedBytes {
		r.seen[strings.Clone(value)] = true
	}
	var fitting []dateOrder
	for _, o := range r.orders {
		date, ok := parseDate(value, o, r.start.Year())
		if !ok {
			continue
		}
		fitting = append(fitting, o)
		if first, known := r.earliest[o]; !known || date.Before(first) {
			r.earliest[o] = date
		}
	}
	if fitting != nil {
		r.orders = fitting
	}
}

// settle follows the last call of learn.
func (r *dateReader) settle() {
	// A schedule most often begins on the start date, which then shows the order.
	anchored := slices.DeleteFunc(slices.Clone(r.orders), func(o dateOrder) bool {
		return !r.earliest[o].Truncate(fullDay).Equal(r.start)
	})
	if len(r.orders) > 1 && r.askOtherRows != nil {
		r.askOtherRows(r.learn)
	}
	anchored = slices.DeleteFunc(anchored, func(o dateOrder) bool { return !slices.Contains(r.orders, o) })
	if len(anchored) > 0 {
		r.orders = anchored
	}
}

func (r *dateReader) read(c cell) (time.Time, *Fault) {
	date, ok := parseDate(c.value, r.orders[0], r.start.Year())
	if !ok {
		return date, new(faultAt(c, text.Quote(c.value)+" is not a date, or not written like those above it", useISO))
	}
	for _, o := range r.orders[1:] {
		if other, _ := parseDate(c.value, o, r.start.Year()); !other.Equal(date) {
			const long = "2 January 2006"
			return date, new(faultAt(c, fmt.Sprintf("the date %s is ambiguous: it could be %s or %s",
				text.Quote(c.value), date.Format(long), other.Format(long)), useISO))
		}
	}
	return date, nil
}

// dateText leaves out a time of day that is midnight.
func dateText(date time.Time) string {
	return strings.TrimSuffix(date.Round(time.Second).Format(time.DateTime), " 00:00:00")
}

// serialDate is the number by which spreadsheets store a date.
func serialDate(date time.Time) float64 {
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	return Calendar{Start: &epoch}.days(date)
}
