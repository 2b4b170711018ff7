package shooting

import (
	"math"
	"slices"
)

// The final stage has a row for each limit that is not on a largest value, and others to hold
// a ceiling above the past, or above the bound that it stretches.

func (p *Problem) addFinalStage(floors []float64) {
	stage := Stage{FirstRow: len(p.Rows)}
	for i, limit := range p.Limits {
		if p.extremeOf(limit) == none {
			row := Row{Limit: i, Equality: limit.Equality, Factor: limit.Sign, bound: limit.Bound, metric: none}
			row.ceiling = p.stretched[i]
			p.Rows = append(p.Rows, row)
		}
		if p.Elastic {
			row := Row{Limit: NoLimit, Factor: limit.Sign, bound: limit.Bound, ceiling: p.stretched[i], metric: none}
			p.Rows = append(p.Rows, row)
		}
	}
	for metric, floor := range floors {
		if sign := p.Transcription.Metrics[metric].Sign; !math.IsInf(floor, -1) {
			row := Row{Limit: NoLimit, Factor: sign, bound: sign * floor, ceiling: p.stateOf[metric], metric: metric}
			p.Rows = append(p.Rows, row)
		}
	}
	stage.EndRow = len(p.Rows)
	p.Stages = append(p.Stages, stage)
}

func (w *Worker) finalRows() (first int, rows []Row) {
	first = w.Stages[len(w.Stages)-1].FirstRow
	return first, w.Rows[first:]
}

func (w *Worker) metricsAt(states []float64) []float64 {
	metrics := make([]float64, len(w.stateOf))
	for metric, state := range w.stateOf {
		if state != none {
			metrics[metric] = states[state]
		}
	}
	return metrics
}

// Conclude writes the final stage's part of all the rows, and returns the objective with its Sign.
func (w *Worker) Conclude(states, rows []float64) float64 {
	formulas := w.probe.Values(w.Transcription.Outcome, w.metricsAt(states))
	first, final := w.finalRows()
	for i, row := range final {
		value := row.bound
		if row.Limit != NoLimit {
			value = formulas[1+row.Limit]
		}
		rows[first+i] = row.of(value, states)
	}
	if !w.Elastic {
		return w.Sign * formulas[0]
	}
	excess := 0.0
	for i, limit := range w.Limits {
		excess += limit.Sign * (states[w.stretched[i]] - limit.Bound) / limit.Unit
	}
	return excess
}

// DifferentiateFinal writes the derivatives of the final stage. The first row of End is the gradient
// of the objective times its weight.
func (w *Worker) DifferentiateFinal(states []float64, weight float64, multipliers []float64, d *Derivatives) {
	outcome := w.Transcription.Outcome
	clear(d.End)
	clear(d.Rows)
	clear(d.Hessian)
	// These are by formula.
	weights, factors := make([]float64, outcome.Outputs), make([]float64, outcome.Outputs)
	gradients := make([][]float64, outcome.Outputs)
	if w.Elastic {
		for i, limit := range w.Limits {
			d.End[w.stretched[i]] = weight * limit.Sign / limit.Unit
		}
	} else {
		weights[0], factors[0], gradients[0] = w.Sign*weight, w.Sign*weight, d.End
	}
	first, final := w.finalRows()
	for i, row := range final {
		if row.ceiling != none {
			d.Rows[i*w.Width+row.ceiling] = -row.Factor
		}
		if row.Limit == NoLimit {
			continue
		}
		formula := 1 + row.Limit
		weights[formula], factors[formula] = row.Factor*multipliers[first+i], row.Factor
		gradients[formula] = d.Rows[i*w.Width:]
	}
	jacobian, hessian := w.probe.Derivatives(outcome, w.metricsAt(states), weights)
	for i, entry := range outcome.Jacobian {
		if formula := entry[0]; gradients[formula] != nil {
			gradients[formula][w.stateOf[entry[1]]] = factors[formula] * jacobian[i]
		}
	}
	for i, entry := range outcome.Hessian {
		if a, b := w.stateOf[entry[0]], w.stateOf[entry[1]]; a != none && b != none {
			d.Hessian[max(a, b)*w.Width+min(a, b)] += hessian[i]
		}
	}
}

// PressesCeilings reports whether the objective and the limits all want each ceiling low, given the final
// derivatives. Otherwise a ceiling would float above the value that it stands for.
func (p *Problem) PressesCeilings(d *Derivatives) bool {
	final := p.Rows[p.Stages[len(p.Stages)-1].FirstRow:]
	for metric, reading := range p.Transcription.Metrics {
		state := p.stateOf[metric]
		if reading.Sign == 0 || state == none {
			continue
		}
		slopes := []float64{d.End[state]}
		for i, row := range final {
			if slope := d.Rows[i*p.Width+state]; row.Equality {
				slopes = append(slopes, slope, -slope)
			} else if row.Limit != NoLimit {
				slopes = append(slopes, slope)
			}
		}
		if slices.ContainsFunc(slopes, func(slope float64) bool { return reading.Sign*slope < 0 }) {
			return false
		}
	}
	return true
}
