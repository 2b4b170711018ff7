package datafile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/width"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// numberForms match a sign, whole digits with any marks between thousands, a fraction and an exponent.
var numberForms = sync.OnceValue(func() map[byte]*regexp.Regexp {
	form := func(thousands, decimal string) *regexp.Regexp {
		whole := `(\d*|[1-9]\d{0,2}(?:[ '` + thousands + `]\d{3})+)`
		fraction := `(?:[` + decimal + `](\d*))?`
		return regexp.MustCompile(`^([-+]?)` + whole + fraction + `(?:[eE]([-+]?\d{1,3}))?$`)
	}
	return map[byte]*regexp.Regexp{'.': form(",", "."), ',': form(".", ",")}
})

var plainMarks = strings.NewReplacer("\u2212", "-", "\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")

// parseNumber reads s with the given decimal mark.
func parseNumber(s string, decimal byte) (float64, bool) {
	whole, fraction, pointed := strings.Cut(s, ".")
	if isDigits(whole) && (!pointed || decimal == '.' && isDigits(fraction)) {
		x, err := strconv.ParseFloat(s, 64) // most numbers are this plain, and the patterns are slow
		return x, err == nil
	}
	if !strings.ContainsFunc(s, unicode.IsDigit) {
		return 0, false
	}
	s, percent := strings.CutSuffix(plainMarks.Replace(width.Fold.String(s)), "%")
	parts := numberForms()[decimal].FindStringSubmatch(strings.TrimSpace(s))
	if parts == nil || parts[2]+parts[3] == "" {
		return 0, false
	}
	exponent, _ := strconv.Atoi(parts[4])
	if percent {
		exponent -= 2 // dividing would round twice, and 7% would differ from 0.07
	}
	digits := strings.Map(func(r rune) rune {
		if r < '0' {
			return -1
		}
		return r
	}, parts[2])
	x, err := strconv.ParseFloat(parts[1]+digits+"."+parts[3]+"e"+strconv.Itoa(exponent), 64)
	if x == 0 {
		x = 0 // not -0
	}
	return x, err == nil
}

func isNumber(s string) bool {
	_, point := parseNumber(s, '.')
	if point {
		return true
	}
	_, comma := parseNumber(s, ',')
	return comma
}

func isDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}

// decimalMarks are those that some number has shown to be in use.
type decimalMarks struct{ point, comma bool }

func (m *decimalMarks) learn(value string, kind cellKind) {
	if kind != written || !strings.ContainsAny(value, ".,") {
		return
	}
	if m.point && !strings.Contains(value, ",") && strings.Count(value, ".") == 1 {
		return // it cannot speak for the comma
	}
	_, point := parseNumber(value, '.')
	_, comma := parseNumber(value, ',')
	m.point = m.point || point && !comma
	m.comma = m.comma || comma && !point
}

// A numberReader reads 1,234 and 1.234 by the decimal mark that the file's other numbers show.
type numberReader struct {
	decimalMarks
	semicolons bool
	// counts says that the numbers are whole, so that a mark which nothing settles parts thousands.
	counts bool
	// askOtherRows is called at most once, if the rows that are kept show no mark.
	askOtherRows func(*decimalMarks)
}

func (r *numberReader) read(c cell, what string) (float64, *Fault) {
	x, point := parseNumber(c.value, '.')
	if point && (c.kind == storedNumber || !strings.ContainsAny(c.value, ".,")) {
		return x, nil
	}
	y, comma := parseNumber(c.value, ',')
	switch {
	case !point && !comma:
		return 0, notNumber(c, what)
	case !comma, point && x == y:
		return x, nil
	case !point:
		return y, nil
	}
	if !r.point && !r.comma && r.askOtherRows != nil {
		r.askOtherRows(&r.decimalMarks)
		r.askOtherRows = nil
	}
	switch {
	case r.point && !r.comma:
		return x, nil
	case r.comma && !r.point:
		return y, nil
	case !r.comma && !r.semicolons && !strings.Contains(c.value, ","):
		return x, nil // nothing in the file hints at decimal commas
	case r.counts && !r.point && !r.comma && x > 0:
		return max(x, y), nil
	}
	message := fmt.Sprintf("the %s %s is ambiguous: it could be %s or %s",
		what, text.Quote(c.value), text.Number(min(x, y)), text.Number(max(x, y)))
	return 0, new(faultAt(c, message, "write thousands without a separator, or the fraction with one more digit"))
}

func notNumber(c cell, what string) *Fault {
	switch c.kind {
	case uncomputed:
		return new(faultAt(c, "the workbook does not hold the result of this formula",
			"open it in a spreadsheet program, recalculate it, and save it"))
	case storedDate:
		return new(faultAt(c, fmt.Sprintf("the %s is a date, %s", what, c.value),
			"a spreadsheet takes some numbers, such as 1.5, for dates; format the cell as a number and type it again"))
	}
	message := fmt.Sprintf("the %s %s is not a number", what, text.Quote(c.value))
	return new(faultAt(c, message, "write a number such as 0.5 or 50%, or delete the row"))
}
