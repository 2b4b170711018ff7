package datafile

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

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

// A numberReader reads 1,234 and 1.234 by the decimal mark that the file's other numbers show.
type numberReader struct{ point, comma, semicolons bool }

func (r *numberReader) learn(c cell) {
	if !strings.ContainsAny(c.value, ".,") {
		return
	}
	_, point := parseNumber(c.value, '.')
	_, comma := parseNumber(c.value, ',')
	r.point = r.point || point && !comma
	r.comma = r.comma || comma && !point
}

func (r *numberReader) read(c cell, what string) (float64, *Fault) {
	x, point := parseNumber(c.value, '.')
	if point && !strings.ContainsAny(c.value, ".,") {
		return x, nil
	}
	y, comma := parseNumber(c.value, ',')
	switch {
	case !point && !comma:
		message := fmt.Sprintf("the %s %s is not a number", what, text.Quote(c.value))
		return 0, new(faultAt(c, message, "write a number such as 0.5 or 50%, or delete the row"))
	case !comma, point && (x == y || r.point && !r.comma):
		return x, nil
	case !point, r.comma && !r.point:
		return y, nil
	case !r.comma && !r.semicolons && !strings.Contains(c.value, ","):
		return x, nil // nothing in the file hints at decimal commas
	}
	message := fmt.Sprintf("the %s %s is ambiguous: it could be %s or %s",
		what, text.Quote(c.value), text.Number(min(x, y)), text.Number(max(x, y)))
	return 0, new(faultAt(c, message, "write thousands without a separator, or the fraction with one more digit"))
}
