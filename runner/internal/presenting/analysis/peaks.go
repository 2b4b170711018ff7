package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

const (
	// maxShortfall is how far, relatively, a peak on the grid may lie under the highest value without a warning.
	maxShortfall = 1e-3
	// peakNoise is a difference that may be nothing but rounding.
	peakNoise = 1e-12
)

// notePeaks warns of each "peak" that the grid understates, and notes those that a limit rests on.
func notePeaks(t *rows.Table) {
	report := t.Report
	runs := slices.DeleteFunc(t.Runs(nil, ""), func(run *reports.Run) bool { return run.Status != step.OK })
	// A run that is known to break a limit misleads nobody about it.
	keeping := slices.DeleteFunc(slices.Clone(runs), (*reports.Run).Breaks)
	solved := slices.DeleteFunc(slices.Clone(runs), func(run *reports.Run) bool { return len(run.Limits) == 0 })
	limited := map[string]bool{}
	for _, limit := range t.Limits {
		for _, name := range restsOn(t, limit.Metric) {
			limited[name] = true
		}
	}
	understated := func(i int) bool { return mostUnderstated(runs, []int{i}).run != nil }
	for _, set := range byFamily(report.Metrics, understated) {
		report.Warnings = append(report.Warnings, peakWarning(t, mostUnderstated(runs, set), len(set)))
		set = slices.DeleteFunc(set, func(i int) bool { return !limited[report.Metrics[i].Name] })
		if shown := cmp.Or(mostUnderstated(solved, set), mostUnderstated(keeping, set)); shown.run != nil {
			run, i := shown.run, shown.metric
			report.MissedPeaks = append(report.MissedPeaks, reports.MissedPeak{
				Metric: report.Metrics[i].Name, Run: run.Number, OnGrid: run.Metrics[i], Highest: run.Highest[i],
			})
		}
	}
}

// A peakIn is the position of a metric, with a run.
type peakIn struct {
	run    *reports.Run
	metric int
}

// mostUnderstated returns where the grid misses most of some peaks. It has no run if the grid misses little in all.
func mostUnderstated(runs []*reports.Run, metrics []int) (worst peakIn) {
	most := maxShortfall
	for _, run := range runs {
		for _, metric := range metrics {
			if metric >= len(run.Highest) {
				continue
			}
			missed := run.Highest[metric] - run.Metrics[metric]
			shortfall := missed / math.Abs(run.Highest[metric])
			if missed > peakNoise && shortfall > most {
				worst = peakIn{run, metric}
				// The first of those that all but tie, so that rounding does not decide which is named.
				most = shortfall * (1 + results.Tolerance)
			}
		}
	}
	return worst
}

func peakWarning(t *rows.Table, worst peakIn, members int) string {
	run, i := worst.run, worst.metric
	metric := t.Report.Metrics[i]
	show := func(x float64) string {
		if metric.Percent {
			return reports.Number(100*x) + "%"
		}
		return reports.Number(x)
	}
	return fmt.Sprintf("the metric %s is a peak on the time grid, and misses higher values between grid times: "+
		"at worst, in %s, it is %s where the highest is %s; write \"highest\" for \"peak\" to measure those too",
		subject(metric, members), t.RunName(run), show(run.Metrics[i]), show(run.Highest[i]))
}
