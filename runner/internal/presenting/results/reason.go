package results

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
)

// A solver knows nothing of groups, so its reasons name every member. Here they are cut down for a reader.

// mostDemands is how many limits on the members of one metric a reason has in full.
const mostDemands = 4

var (
	spelledObjective = regexp.MustCompile(`^the objective .*\[.*, or a limit, `)
	infeasibility    = regexp.MustCompile(
		`^no strategy was found (?:that meets )?(.*?)(?: together with the other limits)?$`)
	// demand matches a limit that is missed, or a time that never comes, with the word that joins it to the next.
	demand = regexp.MustCompile(
		`(?:in which (.+?) happens|(.+?) [≤≥=] (\S+) \(the closest reached is ([^)]*)\))(?: and |$)`)
)

// An unmet is one demand of a goal.
type unmet struct {
	text, family string
	// miss is how far the closest value is from the bound, relative to a bound other than 0.
	miss float64
}

// condensed gives, of many limits on one metric's members, the one that is missed by the most.
func condensed(reason string) string {
	reason = spelledObjective.ReplaceAllLiteralString(reason, "the objective, or a limit, ")
	parts := infeasibility.FindStringSubmatchIndex(reason)
	if parts == nil || !strings.Contains(reason, "[") {
		return reason
	}
	start, end := parts[2], parts[3]
	demands := demandsIn(reason[start:end])
	var texts []string
	for len(demands) > 0 {
		family := demands[0].family
		ofFamily := slices.DeleteFunc(slices.Clone(demands), func(u unmet) bool { return u.family != family })
		demands = slices.DeleteFunc(demands, func(u unmet) bool { return u.family == family })
		texts = append(texts, summary(ofFamily)...)
	}
	if texts == nil {
		return reason
	}
	return reason[:start] + strings.Join(texts, " and ") + reason[end:]
}

func demandsIn(text string) (demands []unmet) {
	for _, match := range demand.FindAllStringSubmatch(text, -1) {
		u := unmet{text: strings.TrimSuffix(match[0], " and "), family: "when " + resolve.FamilyOf(match[1])}
		if match[2] != "" {
			u.family = resolve.FamilyOf(match[2])
			u.miss = relativeMiss(match[3], match[4])
		}
		demands = append(demands, u)
	}
	return demands
}

func relativeMiss(bound, closest string) float64 {
	b, errBound := strconv.ParseFloat(bound, 64)
	x, errClosest := strconv.ParseFloat(closest, 64)
	switch {
	case errBound != nil || errClosest != nil:
		return math.Inf(1)
	case b == 0:
		return math.Abs(x)
	}
	return math.Abs(x/b - 1)
}

func summary(demands []unmet) (texts []string) {
	worst := demands[0]
	for _, u := range demands {
		texts = append(texts, u.text)
		if u.miss > worst.miss {
			worst = u
		}
	}
	if len(demands) <= mostDemands {
		return texts
	}
	return []string{fmt.Sprintf("%s and the limits on %d more members", worst.text, len(demands)-1)}
}
