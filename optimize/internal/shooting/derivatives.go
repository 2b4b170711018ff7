package shooting

import (
	"slices"

	"github.com/cordon-sim/cordon/optimize/internal/dense"
)

// The exact derivatives of a stage, by the chain rule through its Runge-Kutta steps. Each point at which a function
// is evaluated is a linear combination of the states and of earlier values. A backward sweep finds the weight that
// the Lagrangian gives to each value. A forward sweep then finds the sensitivity D of each point to the stage's
// variables, and adds DᵀHD to the stage's Hessian, where H is that of the weighted function.

// Derivatives are those of one stage, by its variables.
type Derivatives struct {
	// End has a row for each state at the stage's end, and Rows one for each of its rows.
	End, Rows []float64
	// Hessian is that of their weighted sum. Only its lower triangle has a meaning.
	Hessian []float64
}

// NewDerivatives returns room for those of every stage.
func (p *Problem) NewDerivatives() []Derivatives {
	variables := p.States + p.Controls
	room := make([]float64, (len(p.Stages)*(p.States+variables)+len(p.Rows))*p.Width)
	take := func(rows int) []float64 {
		taken := room[:rows*p.Width]
		room = room[len(taken):]
		return taken
	}
	all := make([]Derivatives, len(p.Stages))
	for k, stage := range p.Stages {
		all[k] = Derivatives{End: take(p.States), Rows: take(stage.EndRow - stage.FirstRow), Hessian: take(variables)}
	}
	return all
}

// sensitivities is a Worker's memory for derivatives.
type sensitivities struct {
	// entries has the Jacobian and the Hessian at each point of the tape, the last first.
	entries []float64
	// adjoint and slopeAdjoints are the weights of the states and of the slopes. pulled is that of one point.
	adjoint, pulled, readingWeights, byShares []float64
	slopeAdjoints                             [maxSlopes][]float64
	// ofStates and ofPoint have a row for each input, and ofSlopes has one matrix after another.
	ofStates, ofPoint, ofSlopes []float64
	slopeOffsets                []int32
	// fresh says that ofStates is still the identity.
	fresh bool
	// product is HD, and symmetric the entries of H.
	product, symmetric []float64
}

func (w *Worker) allocate() {
	if w.ofStates != nil {
		return
	}
	inputs := len(w.point)
	w.adjoint, w.pulled = make([]float64, w.carried), make([]float64, inputs)
	w.byShares = make([]float64, w.Controls)
	w.readingWeights = make([]float64, w.readings.Outputs)
	for i := range w.slopeAdjoints {
		w.slopeAdjoints[i] = make([]float64, w.carried)
	}
	w.ofStates, w.ofPoint = make([]float64, inputs*w.Width), make([]float64, inputs*w.Width)
	w.product = make([]float64, inputs*w.Width)
	w.ofSlopes = make([]float64, maxSlopes*w.carried*w.Width)
	w.slopeOffsets = dense.Offsets(maxSlopes, w.carried*w.Width)
}

// PullBack takes the weights of the states at the end of the stage that was last evaluated, which is k, and of all
// the rows. It writes the gradient of their weighted sum by the states at its start, and returns that by its shares.
func (w *Worker) PullBack(k int, costates, multipliers, gradient []float64) (byShares []float64) {
	w.allocate()
	clear(w.byShares)
	copy(gradient, costates)
	copy(w.adjoint, costates)
	w.entries = w.entries[:0]
	parts := w.Stages[k].parts
	for i := range slices.Backward(parts) {
		p := &parts[i]
		for slope := range w.slopeAdjoints {
			clear(w.slopeAdjoints[slope])
		}
		w.spread(p, 1, w.adjoint)
		for j := range slices.Backward(p.sites) {
			w.weighReadings(&p.sites[j], costates, multipliers, gradient)
			w.pull(w.readings, p, w.timeOf(p, &p.sites[j]), w.readingWeights)
			w.spread(p, p.share(&p.sites[j]), w.pulled[:w.carried])
		}
		for slope, node := range slices.Backward(w.nodesOf(p)) {
			w.pull(w.rates, p, p.Start+float64(node*p.Length), w.slopeAdjoints[slope])
			if slope > 0 {
				addScaled(w.slopeAdjoints[slope-1], node*p.Length, w.pulled[:w.carried])
			}
		}
		if p.Jumps {
			w.pull(w.jump, p, p.Start, w.adjoint)
		}
	}
	copy(gradient, w.adjoint)
	return w.byShares
}

// spread hands the weight of the states at a share of a part on to the slopes.
func (w *Worker) spread(p *part, share float64, weights []float64) {
	for slope, reach := range w.reach(p, share) {
		if reach != 0 {
			addScaled(w.slopeAdjoints[slope], reach, weights)
		}
	}
}

func (w *Worker) weighReadings(s *site, costates, multipliers, gradient []float64) {
	clear(w.readingWeights)
	for _, u := range s.uses {
		if u.row == none {
			w.readingWeights[u.reading] += costates[u.latch]
			continue
		}
		row := &w.Rows[u.row]
		weight := float64(row.Factor * multipliers[u.row])
		w.readingWeights[u.reading] += weight
		if row.ceiling != none {
			gradient[row.ceiling] -= weight
		}
	}
}

// pull differentiates a weighted function at the last point of the tape, and takes that off.
// It leaves the gradient in pulled, and adds it to the adjoint.
func (w *Worker) pull(f *sparse, p *part, time float64, weights []float64) {
	point := w.tape[len(w.tape)-len(w.point):]
	w.tape = w.tape[:len(w.tape)-len(point)]
	w.probe.MoveTo(p.Part, time)
	jacobian, hessian := w.probe.Derivatives(f.Function, point, weights)
	w.entries = append(append(w.entries, jacobian...), hessian...)
	clear(w.pulled)
	for i, entry := range f.Jacobian {
		if weight := weights[entry[0]]; weight != 0 {
			w.pulled[entry[1]] += float64(weight * jacobian[i])
		}
	}
	addScaled(w.adjoint, 1, w.pulled[:w.carried])
	for control, slope := range w.pulled[w.carried:] {
		w.byShares[control] += float64(slope * w.span(control))
	}
}

// Differentiate writes the derivatives of stage k, with the weights that PullBack was last given for it.
func (w *Worker) Differentiate(k int, d *Derivatives) {
	stage := &w.Stages[k]
	w.beginSweep(d)
	moving := w.ofStates[:w.carried*w.Width]
	for i := range stage.parts {
		p := &stage.parts[i]
		if p.Jumps {
			w.push(w.jump, w.at(nil), w.ofSlope(0), d)
			dense.AddRows(moving, []float64{1}, 1, w.ofSlopes, w.slopeOffsets[:1])
			w.fresh = false
		}
		for slope, node := range w.nodesOf(p) {
			var reach [maxSlopes]float64
			reach[max(slope-1, 0)] = node * p.Length
			w.push(w.rates, w.at(reach[:slope]), w.ofSlope(slope), d)
		}
		for j := range p.sites {
			reach := w.reach(p, p.share(&p.sites[j]))
			w.pushSite(&p.sites[j], w.at(reach[:]), stage.FirstRow, d)
		}
		reach := w.reach(p, 1)
		dense.AddRows(moving, reach[:], 1, w.ofSlopes, w.slopeOffsets)
		w.fresh = false
	}
	copy(d.End, moving)
}

func (w *Worker) beginSweep(d *Derivatives) {
	clear(d.Hessian)
	clear(d.Rows)
	clear(d.End[w.carried*w.Width:])
	for state := w.carried; state < w.States; state++ {
		d.End[state*w.Width+state] = 1
	}
	clear(w.ofStates)
	for input := range w.point {
		column, factor := w.variableOf(input)
		w.ofStates[input*w.Width+column] = factor
		w.ofPoint[input*w.Width+column] = factor
	}
	w.fresh = true
}

// variableOf returns the variable that an input of the model is at the start of a stage, and the slope by that.
func (w *Worker) variableOf(input int) (column int, factor float64) {
	if control := input - w.carried; control >= 0 {
		return w.States + control, w.span(control)
	}
	return input, 1
}

func (w *Worker) ofSlope(slope int) []float64 {
	return w.ofSlopes[w.slopeOffsets[slope]:][:w.carried*w.Width]
}

// at returns the sensitivity of the point that lies so far along each slope. It is nil for the identity.
func (w *Worker) at(reach []float64) []float64 {
	switch moved := slices.ContainsFunc(reach, func(x float64) bool { return x != 0 }); {
	case !moved && w.fresh:
		return nil
	case !moved:
		return w.ofStates
	}
	states := w.ofPoint[:w.carried*w.Width]
	copy(states, w.ofStates)
	dense.AddRows(states, reach, 1, w.ofSlopes, w.slopeOffsets[:len(reach)])
	return w.ofPoint
}

// next takes the entries of the next point, adds its curvature to the Hessian, and returns its Jacobian.
func (w *Worker) next(f *sparse, point []float64, d *Derivatives) (jacobian []float64) {
	rest := len(w.entries) - len(f.Jacobian) - len(f.Hessian)
	jacobian, hessian := w.entries[rest:][:len(f.Jacobian)], w.entries[rest+len(f.Jacobian):]
	w.entries = w.entries[:rest]
	if point != nil {
		w.addCurvature(f, hessian, point, d.Hessian)
		return jacobian
	}
	for i, entry := range f.Hessian {
		row, rowFactor := w.variableOf(entry[0])
		column, columnFactor := w.variableOf(entry[1])
		d.Hessian[row*w.Width+column] += float64(rowFactor * columnFactor * hessian[i])
	}
	return jacobian
}

// push writes the sensitivity of a function's values.
func (w *Worker) push(f *sparse, point, dst []float64, d *Derivatives) {
	jacobian := w.next(f, point, d)
	clear(dst)
	for output := range f.Outputs {
		w.addSensitivity(dst[output*w.Width:][:w.Width], f, output, jacobian, point)
	}
}

func (w *Worker) addSensitivity(dst []float64, f *sparse, output int, jacobian, point []float64) {
	first, end := f.jacobian.span(output)
	if point != nil {
		dense.AddRows(dst, jacobian[first:end], 1, point, f.jacobian.offsets[first:end])
		return
	}
	for i := first; i < end; i++ {
		column, factor := w.variableOf(f.Jacobian[i][1])
		dst[column] += float64(factor * jacobian[i])
	}
}

func (w *Worker) pushSite(s *site, point []float64, firstRow int, d *Derivatives) {
	jacobian := w.next(w.readings, point, d)
	for _, u := range s.uses {
		if u.row == none {
			w.addSensitivity(d.End[u.latch*w.Width:][:w.Width], w.readings, u.reading, jacobian, point)
			continue
		}
		row, gradient := &w.Rows[u.row], d.Rows[(u.row-firstRow)*w.Width:][:w.Width]
		w.addSensitivity(gradient, w.readings, u.reading, jacobian, point)
		if row.ceiling != none {
			gradient[row.ceiling] = -1
		}
		for i := range gradient {
			gradient[i] *= row.Factor
		}
	}
}

// addCurvature adds DᵀHD to the lower triangle of dst.
func (w *Worker) addCurvature(f *sparse, hessian, point, dst []float64) {
	if len(hessian) == 0 {
		return
	}
	_, symmetric := grown(w.symmetric[:0], len(f.sources))
	w.symmetric = symmetric
	for i, source := range f.sources {
		symmetric[i] = hessian[source]
	}
	width, variables := w.Width, w.States+w.Controls
	clear(w.product[:len(f.curved)*width])
	for line := range f.curved {
		first, end := f.hessian.span(line)
		dense.AddRows(w.product[line*width:][:width], symmetric[first:end], 1, point, f.hessian.offsets[first:end])
	}
	for row := range variables {
		dense.AddRows(dst[row*width:][:dense.Width(row+1)], w.product[row:], width, point, f.curvedStates)
	}
	// A level's row of D has one entry.
	for line := len(f.curvedStates); line < len(f.curved); line++ {
		column, factor := w.variableOf(f.curved[line])
		for row := column; row < variables; row++ {
			dst[row*width+column] += float64(factor * w.product[line*width+row])
		}
	}
}
