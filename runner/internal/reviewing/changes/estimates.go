package changes

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
)

// Estimates compares the fits of the same case and sweep point, each pair of distinct ones once.
// An estimate reads like "2.51 (2.4 to 2.63)", with its profile interval.
func Estimates(before, after *results.Results) (moved []Result) {
	old := map[string]reports.Fit{}
	for _, fit := range fitsOf(before) {
		old[fitLabel(before, fit)] = fit
	}
	compared := map[[2]int]bool{}
	for _, fit := range fitsOf(after) {
		label := fitLabel(after, fit)
		earlier, matched := old[label]
		if !matched {
			earlier.Original = -1
		}
		// Where the earlier side has fits, a new point is told as an added run.
		if pair := [2]int{earlier.Original, fit.Original}; !compared[pair] && (matched || len(old) == 0) {
			compared[pair] = true
			moved = append(moved, compareFits(label, earlier, fit)...)
		}
	}
	return moved
}

func fitsOf(e *results.Results) []reports.Fit {
	if e.Report.Fitting == nil {
		return nil
	}
	return e.Report.Fitting.Fits
}

func fitLabel(e *results.Results, fit reports.Fit) string {
	return strings.TrimSuffix("fit, "+e.Plan.Describe(e.Plan.Points[fit.Number-plan.FirstFit]), ", ")
}

func compareFits(label string, before, after reports.Fit) (moved []Result) {
	var names []string
	for _, estimate := range slices.Concat(before.Estimates, after.Estimates) {
		names = append(names, estimate.Parameter)
	}
	model.SortNames(names)
	for _, name := range slices.Compact(names) {
		old, oldValue := describeEstimate(before, name)
		current, value := describeEstimate(after, name)
		if old == current {
			continue
		}
		result := Result{Run: label, Name: name, Old: old, New: current}
		if change := (value - oldValue) / math.Abs(oldValue); model.Finite(change) {
			result.Change = &change
		}
		moved = append(moved, result)
	}
	return moved
}

// describeEstimate is empty, and NaN, where a fit has none.
func describeEstimate(fit reports.Fit, parameter string) (text string, value float64) {
	const digits = 4
	i := slices.IndexFunc(fit.Estimates, func(e reports.Estimate) bool { return e.Parameter == parameter })
	if i < 0 {
		return "", math.NaN()
	}
	e := fit.Estimates[i]
	end := func(x float64) string { return cmp.Or(number(x, digits), "open") }
	return fmt.Sprintf("%s (%s to %s)", number(e.Value, digits), end(e.Low), end(e.High)), e.Value
}
