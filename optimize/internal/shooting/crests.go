package shooting

import (
	"math"
	"slices"
)

// Between two rows, an expression may rise above both. The model follows it by a cubic in each part, through four
// even samples. The same cubics show here how much the two rows on either side of such a crest must make up for.

const cubicSamples = 4

// A sample is an expression's signed value at a time.
type sample struct{ time, value float64 }

// EvaluateWithCrests is like Evaluate, but raises each row by what it misses of a crest beside it.
func (w *Worker) EvaluateWithCrests(k int, start, shares, end, rows []float64) {
	w.Evaluate(k, start, shares, end, rows)
	w.raiseToCrests(&w.Stages[k], rows)
}

// raiseToCrests follows the integration of a stage.
func (w *Worker) raiseToCrests(stage *Stage, rows []float64) {
	between := func(row Row) bool { return w.Transcription.Metrics[row.metric].Between }
	if w.Euler || !slices.ContainsFunc(w.Rows[stage.FirstRow:stage.EndRow], between) {
		return
	}
	curves := make([][]sample, w.readings.Outputs)
	tape := slices.Clone(w.tape)
	for i := range stage.parts {
		p := &stage.parts[i]
		if p.Jumps {
			tape = tape[len(w.point):]
		}
		if p.Length > 0 {
			w.extendCurves(curves, p, tape)
		}
		tape = tape[(len(w.nodesOf(p))+len(p.sites))*len(w.point):]
		if i+1 < len(stage.parts) && stage.parts[i+1].stretch == p.stretch {
			continue
		}
		for reading, curve := range curves {
			w.raiseBeside(stage, p.stretch, reading, curve, rows)
			curves[reading] = curve[:0]
		}
	}
}

// extendCurves adds the ends of a part, and where each cubic turns within it. The tape begins with the part's points.
func (w *Worker) extendCurves(curves [][]sample, p *part, tape []float64) {
	samples := w.sampleReadings(p, tape)
	for reading := range curves {
		metric := w.Transcription.Metrics[w.integrals()+reading]
		if !metric.Between {
			continue
		}
		var values [cubicSamples]float64
		for i := range values {
			values[i] = metric.Sign * samples[i][reading]
		}
		if len(curves[reading]) == 0 {
			curves[reading] = append(curves[reading], sample{p.Start, values[0]})
		}
		if share, value, turns := crestOf(values); turns {
			curves[reading] = append(curves[reading], sample{p.Start + float64(share*p.Length), value})
		}
		curves[reading] = append(curves[reading], sample{p.Start + p.Length, values[cubicSamples-1]})
	}
}

// sampleReadings takes the states from their cubic Hermite interpolant.
func (w *Worker) sampleReadings(p *part, tape []float64) (samples [cubicSamples][]float64) {
	valuesAt := func(f *sparse, share float64, point []float64) []float64 {
		w.probe.MoveTo(p.Part, p.Start+float64(share*p.Length))
		return slices.Clone(w.probe.Values(f.Function, point))
	}
	for slope, node := range w.tableau.nodes {
		copy(w.slopes[slope], valuesAt(w.rates, node, tape[slope*len(w.point):][:len(w.point)]))
	}
	first := tape[:len(w.point)]
	last := slices.Clone(first)
	w.follow(last, p, 1)
	lastRates := valuesAt(w.rates, 1, last)
	for i := range samples {
		x := float64(i) / (cubicSamples - 1)
		point := slices.Clone(first)
		blend := float64(x*x) + float64(2*x*x*(1-x))
		for state := range w.carried {
			point[state] += float64(blend * (last[state] - first[state]))
		}
		addScaled(point, p.Length*x*(1-x)*(1-x), w.slopes[0])
		addScaled(point, -p.Length*x*x*(1-x), lastRates)
		samples[i] = valuesAt(w.readings, x, point)
	}
	return samples
}

// crestOf returns the local maximum of the cubic through some samples, if it has one between the first and the last.
func crestOf(y [cubicSamples]float64) (share, value float64, turns bool) {
	const intervals, factorial = cubicSamples - 1, 6
	// Newton's form, in units of one interval, as a polynomial.
	first := y[1] - y[0]
	second := y[2] - y[1] - first
	cube := (y[3] - y[2] - (y[2] - y[1]) - second) / factorial
	square := second/2 - float64(intervals*cube)
	linear := first - square - cube
	// This form of the root at which the slope falls has no cancellation where the cubic is nearly a parabola.
	x := linear / (math.Sqrt(float64(square*square)-float64(intervals*cube*linear)) - square)
	value = y[0] + float64(x*(linear+float64(x*(square+float64(x*cube)))))
	return x / intervals, value, 0 < x && x < intervals
}

// raiseBeside raises the rows of a reading on either side of each crest of its curve over a stretch.
func (w *Worker) raiseBeside(stage *Stage, stretch, reading int, curve []sample, rows []float64) {
	metric := w.Transcription.Metrics[w.integrals()+reading]
	for i := 1; i+1 < len(curve); i++ {
		crest := curve[i]
		inWindow := metric.From < crest.time && crest.time < metric.Until
		if !inWindow || crest.value < max(curve[i-1].value, curve[i+1].value) {
			continue
		}
		beside := stage.rowsBeside(stretch, reading, crest.time)
		for _, row := range beside {
			r := &w.Rows[row]
			highest := math.Inf(-1)
			for _, other := range beside {
				if w.Rows[other].Limit == r.Limit {
					highest = max(highest, rows[other]-w.Rows[other].Shift)
				}
			}
			missed := r.of(metric.Sign*crest.value, w.ended) - r.Shift - highest
			w.raises = append(w.raises, raise{row: row, by: missed})
		}
		for _, r := range w.raises {
			rows[r.row] += max(r.by, 0)
		}
		w.raises = w.raises[:0]
	}
}

type raise struct {
	row int
	by  float64
}

// rowsBeside returns those of a reading at the last site before a time, and at the first after it.
func (s *Stage) rowsBeside(stretch, reading int, time float64) []int {
	var before []int
	for _, at := range s.sites {
		var rows []int
		for _, u := range at.uses {
			if at.stretch == stretch && u.reading == reading && u.row != none {
				rows = append(rows, u.row)
			}
		}
		if rows != nil && at.time >= time {
			return append(before, rows...)
		} else if rows != nil {
			before = rows
		}
	}
	return before
}
