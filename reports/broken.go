package reports

import (
	"cmp"
	"fmt"
	"math"
	"strings"
)

// maxBroken is how many pairs of a strategy and a limit that it breaks get a sentence.
const maxBroken = 8

// Breaks reports whether a run breaks a limit, or keeps the limits too seldom. It is not meant for callers.
func (run *Run) Breaks() bool { return len(run.Broken) > 0 || fallsShort(run) }

func breaksLimit(run *Run) bool { return run.Breaks() }

// A brokenAt is a limit that one run breaks.
type brokenAt struct {
	Excess
	run *Run
	// members counts those that break a limit on many. Excess is then that of the worst, under the declaration's name.
	members int
}

// brokenIn has one entry for each declaration that a run breaks.
func brokenIn(run *Run) (broken []brokenAt) {
	for _, set := range partition(run.Broken, func(e Excess) string { return cmp.Or(e.Declared, e.Limit) }) {
		if set[0].Declared == "" {
			for _, excess := range set {
				broken = append(broken, brokenAt{excess, run, 1})
			}
			continue
		}
		worst := set[0]
		if s := spanOf(set, func(e Excess) float64 { return e.By }); !s.empty() {
			worst = s.highest
		}
		worst.Limit = worst.Declared
		broken = append(broken, brokenAt{worst, run, len(set)})
	}
	return broken
}

// membersInWords follows the size of an excess: " for North, the worst of 3 members that break it".
func (r *report) membersInWords(b brokenAt) string {
	if b.Declared == "" {
		return ""
	}
	return " for " + r.memberLabel(b.Metric) +
		choose(b.members > 1, fmt.Sprintf(", the worst of %d members that break it", b.members), " alone")
}

// brokenInWords has a sentence for each strategy and each limit that it breaks.
func (r *report) brokenInWords() (sentences []string) {
	for _, strategy := range r.strategies {
		runs := filter(strategy.runs, isOK)
		for _, broken := range brokenByLimit(runs) {
			sentences = append(sentences, r.brokenLimitInWords(broken, len(runs)))
		}
	}
	if len(sentences) <= maxBroken {
		return sentences
	}
	total := count(len(filter(r.good, breaksLimit)), "run breaks", "runs break")
	return append(sentences[:maxBroken], "In all, "+total+" a limit.")
}

// brokenByLimit keeps the order of first appearance.
func brokenByLimit(runs []*Run) [][]brokenAt {
	var broken []brokenAt
	for _, run := range runs {
		broken = append(broken, brokenIn(run)...)
	}
	return partition(broken, func(b brokenAt) string { return b.Limit })
}

func (r *report) brokenLimitInWords(broken []brokenAt, runs int) string {
	worst := broken[0]
	if s := spanOf(broken, func(b brokenAt) float64 { return b.By }); !s.empty() {
		worst = s.highest
	}
	verb := choose(math.IsNaN(worst.By), " may break", " breaks")
	text := "Strategy " + worst.run.Strategy + verb + " the limit " + worst.Limit
	if r.Goal != nil && r.Goal.Robust != "" {
		text += " within the ranges"
	}
	if runs > 1 {
		text += fmt.Sprintf(" in %d of %d runs", len(broken), runs)
	}
	size := r.excessInWords(worst.Excess, len(broken) > 1) + r.membersInWords(worst)
	if runs > 1 && !strings.HasPrefix(size, ",") {
		text += ","
	}
	text += noted(size, r.setting(worst.run))
	return text + ". It is not compared with the optimum" + choose(len(broken) < runs, " there.", ".")
}

// excessInWords follows the name of a limit: " by 12 beds".
func (r *report) excessInWords(excess Excess, largest bool) string {
	metric := r.variable(excess.Metric)
	switch {
	case math.IsNaN(excess.By):
		return ", which could not be measured"
	case metric.isNever(excess.By):
		return ", as it never happens"
	}
	size := Variable{Unit: metric.Unit}.amount(excess.By)
	if metric.Percent {
		size = Variable{Unit: "percentage points"}.amount(100 * excess.By)
	}
	return choose(largest, " by up to ", " by ") + size
}

// brokenCell lists, in plain text, the limits that a run breaks.
func (r *report) brokenCell(run *Run) string {
	if fallsShort(run) {
		return "the confidence"
	}
	var parts []string
	for _, b := range brokenIn(run) {
		members := choose(b.Declared == "", "", " for "+count(b.members, "member", "members"))
		parts = append(parts, b.Limit+r.excessInWords(b.Excess, b.members > 1)+members)
	}
	return strings.Join(parts, "; ")
}
