package tables

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/query"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
)

func runs(e *results.Results) Table {
	parameters, metrics := parametersOf(e), metricsOf(e)
	fitted := e.Report.Fitting != nil
	header := slices.Concat(integers("run"), columns(reports.Text, true, "case"), texts("strategy", "status"),
		optional("objective", "gap"), columns(reports.Integer, true, "policies", "switches"),
		// A fit that fails leaves its parameters without values.
		columns(reports.Float, fitted, parameters.names...), optional(metrics.names...))
	if fitted {
		header = append(header, integers(query.FitOfRun)...)
	}
	if e.Report.Confident() {
		header = append(header, optional(query.Coverage, query.CoverageError)...)
	}
	if e.Report.Reviewed {
		header = append(header, reviewCounts()...)
	}
	return Table{"runs", header, func(r *rows) {
		for _, run := range e.Report.Runs {
			r.number(1, float64(run.Number))
			r.text(1, run.Case)
			r.text(1, run.Strategy)
			r.text(1, run.Status)
			r.matrix([]float64{run.Objective, run.Gap, run.Policies, run.Switches}, 4)
			r.columnsOf(parameters, run.Parameters)
			r.columnsOf(metrics, run.Metrics)
			if fitted {
				r.number(1, e.FitOf(&run))
			}
			if e.Report.Confident() {
				share, standardError := run.Coverage.Held()
				r.matrix([]float64{share, standardError}, 2)
			}
			if e.Report.Reviewed {
				r.matrix(results.CountCells(run.Reviews), len(query.ReviewCounts))
			}
			r.end()
		}
	}}
}

func gridTimes(e *results.Results) []float64 {
	times := make([]float64, e.Plan.Grid.Steps+1)
	for k := range times {
		times[k] = e.Plan.Time(k)
	}
	return times
}

func trajectories(e *results.Results) Table {
	own := tracedOf(e)
	header := slices.Concat(integers("run"), floats("time"), floats(own.states.names...), floats(own.controls.names...),
		optional(own.outputs.names...))
	return Table{"trajectories", header, func(r *rows) {
		times := gridTimes(e)
		for batch := range readAhead(e, len(times)*len(header)) {
			for _, each := range batch {
				if !r.found(each.err) {
					continue
				}
				// In parts, or a long trajectory would be copied whole.
				for from := 0; from < len(times); from += batchValues {
					to := min(from+batchValues, len(times))
					r.number(to-from, float64(each.run))
					r.matrix(times[from:to], 1)
					for b, values := range own.blocks(each.Trajectory) {
						r.columnsOf(b, values[from*len(b.order):to*len(b.order)])
					}
					r.end()
				}
			}
		}
	}}
}

type loaded struct {
	results.Trajectory
	run int
	err error
}

// readAhead loads one batch of trajectories while the last is being written, which takes
// about as long. The channel must be read to its end.
func readAhead(e *results.Results, valuesPerRun int) <-chan []loaded {
	batches := make(chan []loaded)
	go func() {
		defer close(batches)
		for runs := range slices.Chunk(e.Report.Runs, max(1, 8*batchValues/valuesPerRun)) {
			batch := make([]loaded, len(runs))
			for i := range runs {
				batch[i].run = runs[i].Number
				batch[i].Trajectory, batch[i].err = e.Source.Trajectory(runs[i].Number)
			}
			batches <- batch
		}
	}()
	return batches
}

func schedules(e *results.Results) Table {
	header := slices.Concat(integers("run"), floats("start", "stop"), texts("policy", "control"), floats("level"))
	return Table{"schedules", header, func(r *rows) {
		controls := tracedOf(e).controls
		for _, run := range e.Report.Runs {
			for _, period := range run.Schedule {
				for i, control := range controls.names {
					r.matrix([]float64{float64(run.Number), period.Start, period.Stop}, 3)
					r.text(1, period.Policy)
					r.text(1, control)
					r.number(1, period.Levels[controls.order[i]])
					r.end()
				}
			}
		}
	}}
}

// alternatives has one value to a row, so that no name of a model's can meet a column of its own.
// The time is null for the objective and the metrics.
func alternatives(e *results.Results) Table {
	header := slices.Concat(integers("run"), texts("alternative", "variable"), optional("time", "value"))
	return Table{"alternatives", header, func(r *rows) {
		times, metrics, own := gridTimes(e), metricsOf(e), tracedOf(e)
		for _, run := range e.Report.Runs {
			for index, alternative := range run.Alternatives {
				add := func(b block, times, values []float64) {
					for i, name := range b.names {
						r.number(len(times), float64(run.Number))
						r.text(len(times), alternative.Kind)
						r.text(len(times), name)
						r.matrix(times, 1)
						r.strided(values, b.order[i], len(b.order))
						r.end()
					}
				}
				add(block{[]string{"objective"}, []int{0}}, []float64{math.NaN()}, []float64{alternative.Objective})
				add(metrics, []float64{math.NaN()}, alternative.Metrics)
				trajectory, err := e.Source.Alternative(run.Number, index)
				if !r.found(err) {
					continue
				}
				for b, values := range own.blocks(trajectory) {
					add(b, times, values)
				}
			}
		}
	}}
}
