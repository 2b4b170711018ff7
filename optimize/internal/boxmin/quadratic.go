package boxmin

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A Quadratic is a convex model of a function around a point.
type Quadratic struct {
	Gradient  []float64
	Curvature *mat.SymDense
}

// A flat direction gets a little curvature, in part of its own, so that rounding errors start no journey along it.
const (
	absoluteRidge = 1e-6
	relativeRidge = 1e-11
)

// Minimize returns the best step within bounds, which hold 0, and what it gains. It is a primal active-set method.
func (q Quadratic) Minimize(low, high []float64) (step []float64, gain float64) {
	size := len(q.Gradient)
	step = make([]float64, size)
	slopes := q.slopesAt(step)
	pressed := func(i int) bool { return step[i] <= low[i] && slopes[i] >= 0 || step[i] >= high[i] && slopes[i] <= 0 }
	held := make([]bool, size)
	for i := range held {
		held[i] = pressed(i)
	}
	const passesPerVariable = 4
	for range passesPerVariable * size {
		blocked := advance(step, q.solve(slopes, held), low, high)
		slopes = q.slopesAt(step)
		if blocked >= 0 {
			held[blocked] = true
			continue
		}
		freed := -1
		for i := range held {
			if held[i] && !pressed(i) && (freed < 0 || math.Abs(slopes[i]) > math.Abs(slopes[freed])) {
				freed = i
			}
		}
		if freed < 0 {
			break
		}
		held[freed] = false
	}
	return step, -(floats.Dot(q.Gradient, step) + floats.Dot(slopes, step)) / 2
}

// advance adds as much of a move to step as the bounds allow. It returns the variable that stopped it, or -1.
func advance(step, move, low, high []float64) (blocked int) {
	share := 1.0
	blocked = -1
	for i, m := range move {
		room := high[i] - step[i]
		if m < 0 {
			room = low[i] - step[i]
		}
		if m != 0 && room/m < share {
			share, blocked = max(room/m, 0), i
		}
	}
	for i, m := range move {
		step[i] = max(low[i], min(step[i]+float64(share*m), high[i]))
	}
	if blocked >= 0 && move[blocked] > 0 {
		step[blocked] = high[blocked]
	} else if blocked >= 0 {
		step[blocked] = low[blocked]
	}
	return blocked
}

func (q Quadratic) ridge(i int) float64 {
	return absoluteRidge + float64(relativeRidge*q.Curvature.At(i, i))
}

func (q Quadratic) slopesAt(step []float64) []float64 {
	slopes := times(q.Curvature, step)
	for i := range slopes {
		slopes[i] += q.Gradient[i] + float64(q.ridge(i)*step[i])
	}
	return slopes
}

// solve returns the Newton move of the variables that are not held. Where that fails, each moves by itself.
func (q Quadratic) solve(slopes []float64, held []bool) []float64 {
	size := len(slopes)
	system := mat.NewSymDense(size, nil)
	move := make([]float64, size)
	for i := range size {
		if held[i] {
			system.SetSym(i, i, 1)
			continue
		}
		move[i] = -slopes[i]
		system.SetSym(i, i, q.Curvature.At(i, i)+q.ridge(i))
		for j := range i {
			if !held[j] {
				system.SetSym(i, j, q.Curvature.At(i, j))
			}
		}
	}
	if !solveInPlace(system, move) {
		for i := range move {
			move[i] /= math.Abs(q.Curvature.At(i, i)) + absoluteRidge
		}
	}
	return move
}
