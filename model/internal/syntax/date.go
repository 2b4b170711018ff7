package syntax

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// A date is one token, so that it is never read as arithmetic. So is what was probably meant as a date.
// The parser refuses both: a caller that knows the date of time 0 first puts numbers in place of Dates.

var (
	isoPattern = regexp.MustCompile(`^\d{4}-\d\d-\d\d`)
	// triplePattern and pairPattern match whole numbers that are joined as the parts of a date are.
	triplePattern = regexp.MustCompile(`^(\d+)( ?[-/] ?|\.)(\d+)( ?[-/] ?|\.)(\d+)`)
	pairPattern   = regexp.MustCompile(`^(?:(?:19|20)\d\d[-/]0[1-9]|0[1-9][-/](?:19|20)\d\d)\b`)
	// fractionPattern matches what makes the digits before it part of a number that is not whole.
	fractionPattern = regexp.MustCompile(`^(\.\d|[eE][-+]?\d)`)
	clockPattern    = regexp.MustCompile(`^[T ]\d\d?:\d\d`)
)

// maxDateLength is as far as the patterns need to look.
const maxDateLength = 32

// dateLength is the length of the date, well written or not, at text[start:], or 0.
func dateLength(text string, start int) int {
	rest := text[start:min(len(text), start+maxDateLength)]
	afterDigits := strings.TrimLeft(rest, "0123456789")
	if afterDigits == "" || !strings.ContainsAny(afterDigits[:1], "-/. ") {
		return 0
	}
	triple := triplePattern.FindStringSubmatch(rest)
	if triple == nil {
		return len(pairPattern.FindString(rest))
	}
	whole := triple[0]
	first, second, third := triple[1], triple[3], triple[5]
	separator := triple[2]
	divisor := separator == "/" && strings.HasSuffix(text[:start], "/")
	switch {
	case strings.TrimSpace(separator) != strings.TrimSpace(triple[4]):
		return len(pairPattern.FindString(rest))
	case padded(first) || padded(second) || padded(third):
		return len(whole)
	case whole == isoPattern.FindString(whole) && between(first, 1100, 2999):
		return len(whole)
	case strings.Contains(whole, " ") || divisor || fractionPattern.MatchString(rest[len(whole):]):
		return 0
	case couldBeDate(first, second, third) || couldBeDate(third, first, second):
		return len(whole)
	}
	return 0
}

// padded reports whether a number has a leading zero, which nobody writes in arithmetic.
func padded(digits string) bool { return len(digits) > 1 && digits[0] == '0' }

func between(digits string, low, high int) bool {
	n, err := strconv.Atoi(digits)
	return err == nil && low <= n && n <= high
}

// couldBeDate takes the month and the day in either order.
// Its years leave round populations, as in 1000-1-1 and 1/7/5000, to arithmetic.
func couldBeDate(year, a, b string) bool {
	days := between(a, 1, 31) && between(b, 1, 31)
	month := between(a, 1, 12) || between(b, 1, 12)
	return between(year, 1800, 2199) && days && month
}

// refuseDate says why the next token, a date, did not become a number.
func (p *parser) refuseDate() *Node {
	date := p.advance()
	fail := func(message, hint string) *Node { return p.fail(date.start, date.end, message, hint) }
	switch {
	case date.text != isoPattern.FindString(date.text):
		return fail(fmt.Sprintf("%q looks like a date, but is not written as one", date.text), spellingHint(date.text))
	case !date.isDate():
		return fail("there is no date "+date.text, "a date is year-month-day; to subtract, put spaces around each -")
	case clockPattern.MatchString(p.text[date.end:]):
		return fail("a time of day follows the date "+date.text,
			"add a part of the unit of time instead, as in "+date.text+" + 0.5")
	case p.next.startsOperand():
		p.unexpected()
	}
	return fail("time.start is missing for the date "+date.text,
		`give the experiment the date of time 0, as in time: start: "2020-02-24"`)
}

// spellingHint gives each date that text could mean, in the spelling that is accepted.
func spellingHint(text string) string {
	plain := strings.NewReplacer(" ", "", "/", "-", ".", "-").Replace(text)
	var readings []string
	for _, layout := range []string{"2006-1-2", "2-1-2006", "1-2-2006"} {
		date, err := time.Parse(layout, plain)
		reading := date.Format(time.DateOnly)
		if err == nil && (readings == nil || readings[0] != reading) {
			readings = append(readings, reading)
		}
	}
	const arithmetic = "; for arithmetic, put spaces around each sign and write no leading zeros"
	if readings == nil {
		return "write year-month-day in full, as in 2020-03-09" + arithmetic
	}
	return "write year-month-day: " + strings.Join(readings, " or ") + arithmetic
}

// isDate reports whether t is well written, and on the calendar.
func (t token) isDate() bool {
	if t.kind != dateToken {
		return false
	}
	_, err := time.Parse(time.DateOnly, t.text)
	return err == nil
}

func (t token) startsOperand() bool { return t.isAtom() || t.text == "(" }

func (t token) endsOperand() bool { return t.isAtom() || t.text == ")" }

func (t token) isAtom() bool { return t.kind != endToken && t.kind != symbolToken }

// Dates gives the start and the end of each date that a number can replace.
// It leaves out any that the parser has to explain.
func Dates(text string) (spans [][2]int) {
	if len(text) > lengthLimit(text) || strings.Count(text, "-") < 2 {
		return nil
	}
	var last token
	for next := scan(text, 0); next.kind != endToken; next = scan(text, next.end) {
		if next.isDate() && !last.endsOperand() && !scan(text, next.end).startsOperand() {
			spans = append(spans, [2]int{next.start, next.end})
		}
		last = next
	}
	return spans
}
