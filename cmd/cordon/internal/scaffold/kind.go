package scaffold

import (
	"regexp"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/schema"
)

const (
	newCases     = "new"
	runningTotal = "total"
	inHospital   = "hospital"
)

// Kinds are what a column may count.
var Kinds = []string{newCases, runningTotal, inHospital}

var (
	newHeader   = regexp.MustCompile(`(?i)(^|[^a-z])(new|neue?|nuov[io]|nuevos|nouveaux)|daily|weekly|inciden|admiss`)
	totalHeader = regexp.MustCompile(`(?i)total|[ck]umul|(^|[^a-z])cum|gesamt`)
	bedsHeader  = regexp.MustCompile(`(?i)(^|[^a-z])(beds?|icu)($|[^a-z])|occup|in.?hospital|inpatients`)
	casesHeader = regexp.MustCompile(`(?i)^(\pL+[ _])?(cases|fälle|faelle|fallzahl|casi|casos|cas)$`)
	// stockHeader is for people who are ill at one time.
	stockHeader = regexp.MustCompile(`(?i)a[ck]tiv|current|preval|hospital|osped|positiv`)
)

// findKind answers only where the header and the course of the counts agree.
func (t *table) findKind(rows []schema.SurveyedRow) (string, error) {
	if t.Kind != "" && !slices.Contains(Kinds, t.Kind) {
		return "", refuse("unknown kind of counts %q; give --counts one of %s", t.Kind, strings.Join(Kinds, ", "))
	}
	says := func(header *regexp.Regexp) bool { return header.MatchString(t.Column) }
	rising := keepsRising(rows)
	switch {
	case t.Kind != "":
		return t.Kind, nil
	case says(totalHeader) && rising && !says(newHeader) && !says(bedsHeader) && !says(stockHeader):
		return runningTotal, nil
	case says(totalHeader):
	case says(newHeader), says(casesHeader) && !rising && !says(bedsHeader) && !says(stockHeader):
		return newCases, nil
	case says(bedsHeader) && !says(casesHeader):
		return inHospital, nil
	}
	course := "rise and fall"
	if rising {
		course = "hardly ever fall"
	}
	return "", refuse(`cannot tell what %s counts, whose values %s; add one of
  --counts new       the new cases of each day or week
  --counts total     a running total of cases
  --counts hospital  the people in hospital at each time`, t.source(), course)
}

// keepsRising allows for the corrections that a running total has.
func keepsRising(rows []schema.SurveyedRow) bool {
	const mostFallen = 0.1 // as a share of the rises
	var risen, fallen float64
	for i := 1; i < len(rows); i++ {
		change := rows[i].Value - rows[i-1].Value
		risen += max(change, 0)
		fallen += max(-change, 0)
	}
	return fallen <= mostFallen*risen
}

// source names where the counts are.
func (t *table) source() string {
	if t.Across {
		return "the row of " + t.File
	}
	return "the column " + quote(t.Column)
}
