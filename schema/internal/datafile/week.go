package datafile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

const daysInWeek = 7

// An isoWeek is as a cell spells it, and may not exist.
type isoWeek struct {
	year, week int
	// marked says that it has its W, so that it cannot be a month.
	marked bool
	// weekday counts from Monday as 1, or is 0 for the whole week.
	weekday int
}

var weekForm = sync.OnceValue(func() *regexp.Regexp {
	const year = `((?:1[89]|2[01])\d\d)`
	const marked, bare = `[-/_ ]?(?:k?w|wk|week)[- ]?(\d\d?)(?:-([1-7]))?`, `[-/_](\d\d?)|(\d\d)`
	return regexp.MustCompile(`(?i)^` + year + `(?:` + marked + `|` + bare + `)$`)
})

func parseWeek(s string) (w isoWeek, ok bool) {
	parts := weekForm().FindStringSubmatch(s)
	if parts == nil {
		return w, false
	}
	w.year, _ = strconv.Atoi(parts[1])
	w.week, _ = strconv.Atoi(parts[2] + parts[4] + parts[5])
	w.weekday, _ = strconv.Atoi(parts[3])
	w.marked = parts[2] != ""
	return w, true
}

func isWeek(s string) bool {
	_, ok := parseWeek(s)
	return ok
}

// provesWeeks reports whether s is a week that could not be a month.
func provesWeeks(s string) bool {
	w, ok := parseWeek(s)
	return ok && (w.marked || w.week > int(time.December))
}

// readWeek returns the first day that a cell covers, and how many it does.
func readWeek(c cell) (first time.Time, days float64, _ *Fault) {
	w, ok := parseWeek(c.value)
	if !ok {
		return first, 0, new(faultAt(c, text.Quote(c.value)+" is not an ISO week", "write every week as in 2020-W09"))
	}
	// By ISO 8601, 4 January is in week 1.
	january4 := time.Date(w.year, time.January, 4, 0, 0, 0, 0, time.UTC)
	sinceMonday := (int(january4.Weekday()) + daysInWeek - 1) % daysInWeek
	monday := january4.AddDate(0, 0, (w.week-1)*daysInWeek-sinceMonday)
	if year, _ := monday.ISOWeek(); year != w.year {
		return first, 0, new(faultAt(c, fmt.Sprintf("the year %d has no ISO week %d", w.year, w.week),
			"the first days of January may belong to the year before; give dates for weeks of another kind"))
	}
	if w.weekday > 0 {
		return monday.AddDate(0, 0, w.weekday-1), 1, nil
	}
	return monday, daysInWeek, nil
}

// joinWeek makes one cell of a year and a week. What is no year, such as a note, stays as it is.
func joinWeek(year, week cell) cell {
	const yearDigits = 4
	whole := func(s string) string {
		if x, ok := parseNumber(s, '.'); ok {
			return text.Number(x)
		}
		return strings.TrimLeft(s, "KWkw ")
	}
	if !isDigits(whole(year.value)) || len(whole(year.value)) != yearDigits {
		return year
	}
	week.value = whole(year.value) + "-W" + whole(week.value)
	return week
}
