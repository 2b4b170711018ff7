// The passes over all variables. Beside a small model's gradient they are most of the work, so each does all
// that it can while a value is at hand, and a processor with AVX takes four variables at a time (vector_amd64.s).
// Both ways give the same bits: they add in the same order, and fuse no product.

package descent

import "math"

// lanes is how many variables the wide passes take at a time.
const lanes = 4

// partial holds a sum over the variables for each lane, and so fixes the order of the additions.
type partial [lanes]float64

// add puts each term in its lane. Those past the last whole set of lanes, of n in all, go to the first.
func (p *partial) add(i, n int, term float64) {
	lane := uint(i) % lanes
	if i >= n&^(lanes-1) {
		lane = 0
	}
	p[lane] += term
}

func (p *partial) total() float64 { return (p[0] + p[2]) + (p[1] + p[3]) }

// A mask has all bits set for an active variable, and none for a free one.
type mask uint64

const (
	free   mask = 0
	active mask = math.MaxUint64
)

// wideCount is how many of n variables the wide passes take.
func wideCount(n int) int {
	if !hasWide {
		return 0
	}
	return n &^ (lanes - 1)
}

// addScaledThenDot adds factor × x to v, and returns the product of y with the new v.
func addScaledThenDot(v []float64, factor float64, x, y []float64) float64 {
	n := len(v)
	x, y = x[:n], y[:n]
	var dot partial
	done := wideCount(n)
	if done > 0 {
		addScaledThenDotWide(done, &v[0], factor, &x[0], &y[0], &dot)
	}
	for i := done; i < n; i++ {
		v[i] += float64(factor * x[i])
		dot.add(i, n, float64(y[i]*v[i]))
	}
	return dot.total()
}

// setPair writes the step between two points and the change in the free part of the gradient, with their products.
func setPair(p *pair, from, to point, masks []mask) {
	n := len(masks)
	s, y := p.s[:n], p.y[:n]
	var sy, yy partial
	done := wideCount(n)
	if done > 0 {
		setPairWide(done, &s[0], &y[0], &from.x[0], &to.x[0], &from.gradient[0], &to.gradient[0], &masks[0], &sy, &yy)
	}
	for i := done; i < n; i++ {
		s[i] = to.x[i] - from.x[i]
		y[i] = 0
		if masks[i] == free {
			y[i] = to.gradient[i] - from.gradient[i]
		}
		sy.add(i, n, float64(s[i]*y[i]))
		yy.add(i, n, float64(y[i]*y[i]))
	}
	p.sy = sy.total()
	p.yy = yy.total()
}

// project writes the point at this length along the path, and returns the change that the gradient predicts there.
func (m *Minimizer) project(dst, x []float64, length float64) (predicted float64) {
	n := len(m.low)
	dst, x = dst[:n], x[:n]
	var change partial
	done := wideCount(n)
	if done > 0 {
		projectWide(done, &dst[0], &m.displacement[0], &x[0], length, &m.direction[0], &m.low[0], &m.high[0],
			&m.gradient[0], &change)
	}
	for i := done; i < n; i++ {
		to := x[i] + float64(length*m.direction[i])
		if to < m.low[i] {
			to = m.low[i]
		} else if to > m.high[i] {
			to = m.high[i]
		}
		dst[i] = to
		m.displacement[i] = to - x[i]
		change.add(i, n, float64(m.displacement[i]*m.gradient[i]))
	}
	return change.total()
}

// markActive writes the active set at x, and sets the direction to steepest descent in the free variables.
// It reports whether a variable has become active that m.masks has as free.
func (m *Minimizer) markActive(masks []mask, x []float64) (grown bool) {
	n := len(m.low)
	masks, x = masks[:n], x[:n]
	done := wideCount(n)
	if done > 0 {
		grown = markActiveWide(done, &masks[0], &m.direction[0], &m.masks[0], &x[0], &m.gradient[0],
			&m.low[0], &m.high[0])
	}
	for i := done; i < n; i++ {
		slope := m.gradient[i]
		masks[i] = free
		m.direction[i] = -slope
		if (x[i] <= m.low[i] && slope >= 0) || (x[i] >= m.high[i] && slope <= 0) {
			masks[i] = active
			m.direction[i] = 0
			grown = grown || m.masks[i] == free
		}
	}
	return grown
}

// largestSize passes over NaN.
func largestSize(v []float64) (largest float64) {
	var sizes partial
	done := wideCount(len(v))
	if done > 0 {
		largestSizesWide(done, &v[0], &sizes)
		largest = max(sizes[0], sizes[1], sizes[2], sizes[3])
	}
	for _, component := range v[done:] {
		if size := math.Abs(component); size > largest {
			largest = size
		}
	}
	return largest
}
