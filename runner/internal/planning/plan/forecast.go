package plan

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/fit"
)

// mostForecastRows is more than a figure can show. A forecast that would have more leaves periods out, evenly.
const mostForecastRows = 1000

// PredictedRows are those of which a predict step speaks: the observation's own, and then the forecast,
// whose values are NaN.
func PredictedRows(e *resolve.Experiment, observation resolve.Observation) []optimize.Row {
	return fit.Blank(withForecast(e, observation), len(observation.Rows))
}

// withForecast carries an observation on at its period, up to the horizon. Nobody knows the trials to come.
func withForecast(e *resolve.Experiment, o resolve.Observation) []optimize.Row {
	if o.Noise == optimize.Binomial || len(o.Rows) == 0 {
		return o.Rows
	}
	period := o.Period
	if period <= 0 {
		period = e.Grid.Step
	}
	last, horizon := o.Rows[len(o.Rows)-1].At, e.Time(e.Grid.Steps)
	periods := math.Floor((horizon-last)/period + snap)
	stride := max(1, math.Ceil(periods/mostForecastRows))
	rows := slices.Clone(o.Rows)
	for i := 1.0; i*stride <= periods; i++ {
		row := optimize.Row{At: min(last+float64(i*stride*period), horizon)}
		if o.Integral {
			row.From = max(row.At-period, 0)
		}
		rows = append(rows, row)
	}
	return rows
}
