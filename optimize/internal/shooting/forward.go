package shooting

import (
	"slices"

	"github.com/cordon-sim/cordon/model"
)

// A tableau is a Runge-Kutta method in which each slope is taken after following the one before.
type tableau struct {
	nodes []float64
	// weights says how much of each slope leads to a share of the part: its continuous extension.
	weights func(share float64) [maxSlopes]float64
}

const maxSlopes = 4

var (
	euler = tableau{nodes: []float64{0}, weights: func(x float64) [maxSlopes]float64 { return [maxSlopes]float64{x} }}
	rk4   = tableau{nodes: []float64{0, 0.5, 0.5, 1}, weights: func(x float64) [maxSlopes]float64 {
		const third = 1.0 / 3
		square, cube := float64(x*x), float64(2*third*x*x*x)
		middle, last := square-cube, cube-square/2
		return [maxSlopes]float64{x - 2*middle - last, middle, middle, last}
	}}
)

// eulerMargin, a share of a part, keeps a reading at its end before a comparison of time that changes there.
const eulerMargin = 3e-7

// A Worker evaluates stages. It serves one goroutine, and must be closed.
type Worker struct {
	*Problem
	probe *model.Probe
	// point is the model's states and then the levels.
	point, levels []float64
	slopes        [maxSlopes][]float64
	// tape has each point at which the last integration evaluated something, in order.
	tape []float64
	// ended has the states that the last integration ended with, for their ceilings.
	ended  []float64
	raises []raise
	sensitivities
}

// NewWorker returns one that rounds nothing.
func (p *Problem) NewWorker() (*Worker, error) {
	probe, err := p.Transcription.NewProbe()
	if err != nil {
		return nil, err
	}
	w := &Worker{Problem: p, probe: probe, point: make([]float64, p.carried+p.Controls)}
	w.levels = w.point[p.carried:]
	for i := range w.slopes {
		w.slopes[i] = make([]float64, p.carried)
	}
	return w, nil
}

// Close frees the Worker's memory for the next one.
func (w *Worker) Close() { w.probe.Close() }

// SetRounding sets the relative width of kinks.
func (w *Worker) SetRounding(width float64) { w.probe.SetRounding(width) }

// Evaluate writes the states at the end of stage k, which may be those at its start, and its part of all the rows.
func (w *Worker) Evaluate(k int, start, shares, end, rows []float64) {
	for control, share := range shares {
		w.levels[control] = w.Level(control, share)
	}
	w.integrate(&w.Stages[k], start, end, rows)
}

func (w *Worker) integrate(stage *Stage, start, end, rows []float64) {
	copy(end, start)
	states := end[:w.carried]
	w.tape, w.ended = w.tape[:0], end
	for i := range stage.parts {
		p := &stage.parts[i]
		if p.Jumps {
			copy(w.point, states)
			for state, change := range w.record(w.jump, p, p.Start) {
				states[state] += change
			}
		}
		for slope, node := range w.nodesOf(p) {
			copy(w.point, states)
			if slope > 0 {
				addScaled(w.point, node*p.Length, w.slopes[slope-1])
			}
			copy(w.slopes[slope], w.record(w.rates, p, p.Start+float64(node*p.Length)))
		}
		for j := range p.sites {
			copy(w.point, states)
			w.follow(w.point, p, p.share(&p.sites[j]))
			w.read(p, &p.sites[j], end, rows)
		}
		w.follow(states, p, 1)
	}
}

// nodesOf is empty for the horizon.
func (w *Worker) nodesOf(p *part) []float64 {
	if p.Length == 0 {
		return nil
	}
	return w.tableau.nodes
}

// reach returns what each slope is multiplied by on the way to a share of a part.
func (w *Worker) reach(p *part, share float64) [maxSlopes]float64 {
	weights := w.tableau.weights(share)
	for i := range weights {
		weights[i] *= p.Length
	}
	return weights
}

// follow moves states from the start of a part to a share of it.
func (w *Worker) follow(states []float64, p *part, share float64) {
	for slope, weight := range w.reach(p, share) {
		if weight != 0 {
			addScaled(states, weight, w.slopes[slope])
		}
	}
}

// record evaluates a function at the point, and puts that on the tape.
func (w *Worker) record(f *sparse, p *part, time float64) []float64 {
	w.tape = append(w.tape, w.point...)
	w.probe.MoveTo(p.Part, time)
	return w.probe.Values(f.Function, w.point)
}

func (w *Worker) timeOf(p *part, s *site) float64 {
	if w.Euler && s.time > p.Start {
		return s.time - float64(eulerMargin*p.Length)
	}
	return s.time
}

func (w *Worker) read(p *part, s *site, states, rows []float64) {
	readings := w.record(w.readings, p, w.timeOf(p, s))
	for _, u := range s.uses {
		if u.row == none {
			states[u.latch] += readings[u.reading]
		} else {
			rows[u.row] = w.Rows[u.row].of(readings[u.reading], states)
		}
	}
}

func addScaled(dst []float64, factor float64, values []float64) {
	dst = dst[:len(values)]
	for i, value := range values {
		dst[i] += float64(factor * value)
	}
}

// grown returns values with more room at the end, and that room.
func grown(values []float64, count int) (all, room []float64) {
	all = slices.Grow(values, count)[:len(values)+count]
	return all, all[len(values):]
}
