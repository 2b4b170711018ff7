package fitting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/mat"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/boxmin"
	"github.com/cordon-sim/cordon/optimize/internal/nuts"
)

// Rates that trade off make a posterior long, thin and bent, which no metric can mend. So the sampler works in
// coordinates that follow the bend. One, u, is kept. The others are
//
//	y = centre(u) + factor(u) v
//
// where centre is their mode given u, and factor the Cholesky factor of their covariance there. Both are splines.
// The v begin with the widest, which may carry a second bend that another such map takes out.
// The density has this map's Jacobian, so a poor map costs time and never makes a draw wrong.

// A ridge is such a map. It does not change, and so may be shared.
type ridge struct {
	// order lists the coordinates as the factor has them. It begins with along, which is u.
	order       []int
	size, along int
	// The knots lie at first and each spacing after it. A row of values has the centre, and then the rows of the
	// factor's lower triangle, with the logarithms of its diagonal. The entries for u itself are not used.
	first, spacing float64
	values, slopes [][]float64
}

const (
	// A density is bent if, bendReach deviations out along a straight line, it lies leastBend under its ridge.
	bendReach, leastBend = 2, 1.0
	// Of the coordinates with rivalBend of the greatest bend, the widest is kept, since no bound cuts it short.
	rivalBend = 0.2
	// A later coordinate comes first only if its variance is clearlyWider.
	clearlyWider = 1.5
	// Knots are knotDeviations apart, and at most widestSpacing. They end where the density has fallen by ridgeDrop.
	knotDeviations, widestSpacing = 0.4, 0.35
	ridgeDrop, mostKnots          = 12, 48
)

// newRidge returns nil if the density is not bent, or its ridge cannot be followed. The box has its negative.
func newRidge(box boxmin.Problem, top boxmin.Minimum, covariance *mat.SymDense) *ridge {
	along := bentCoordinate(box, top, covariance)
	if along < 0 {
		return nil
	}
	r := ridgeAlong(box, top, covariance, along)
	if r == nil || r.farthestMoved() == along {
		return r
	}
	if other := ridgeAlong(box, top, covariance, r.farthestMoved()); other != nil && len(other.values) > len(r.values) {
		return other
	}
	return r
}

// farthestMoved is u, unless another coordinate moves steadily and further. That one nears a bound of its unknown,
// where the ridge turns and u is cut short.
func (r *ridge) farthestMoved() int {
	knots := make([]float64, len(r.values))
	farthest, longest := r.along, r.spacing*float64(len(knots)-1)
	for i := range r.size {
		for k, row := range r.values {
			knots[k] = row[i]
		}
		moved := knots[len(knots)-1] - knots[0]
		floats.Scale(moved, knots)
		// The outermost knots may lie past the turn.
		if i != r.along && math.Abs(moved) > longest && slices.IsSorted(knots[1:len(knots)-1]) {
			farthest, longest = i, math.Abs(moved)
		}
	}
	return farthest
}

func ridgeAlong(box boxmin.Problem, top boxmin.Minimum, covariance *mat.SymDense, along int) *ridge {
	r := &ridge{size: len(top.X), along: along}
	r.order = widestFirst(covariance, r.along)
	r.spacing = min(knotDeviations*math.Sqrt(covariance.At(r.along, r.along)), widestSpacing)
	trend := mat.Col(nil, r.along, covariance)
	floats.Scale(r.spacing/trend[r.along], trend)
	above := r.follow(box, top, trend)
	floats.Scale(-1, trend)
	below := r.follow(box, top, trend)
	if len(below) < 2 || len(above) < 2 {
		return nil
	}
	slices.Reverse(below)
	r.values = slices.Concat(below, above[1:])
	r.first = r.values[0][r.along]
	r.fitSlopes()
	return r
}

// bentCoordinate returns the one to keep, or -1.
func bentCoordinate(box boxmin.Problem, top boxmin.Minimum, covariance *mat.SymDense) (along int) {
	size := len(top.X)
	bends := make([]float64, size)
	gradient := mat.NewVecDense(size, nil)
	for i := range size {
		line := mat.Col(nil, i, covariance)
		floats.Scale(1/math.Sqrt(line[i]), line)
		for _, side := range sides {
			y := floats.AddScaledTo(make([]float64, size), top.X, side*bendReach, line)
			if slopes := gradient.RawVector().Data; !math.IsInf(box.Function(slopes, y), 1) {
				// What a Newton step would gain, less its part along the line.
				lengthwise := floats.Dot(slopes, line)
				bends[i] = max(bends[i], (mat.Inner(gradient, covariance, gradient)-float64(lengthwise*lengthwise))/2)
			}
		}
	}
	along = -1
	least := max(leastBend, rivalBend*slices.Max(bends))
	for i, bend := range bends {
		if bend >= least && (along < 0 || covariance.At(i, i) > clearlyWider*covariance.At(along, along)) {
			along = i
		}
	}
	return along
}

// widestFirst orders the coordinates by their variance, given those before them.
func widestFirst(covariance *mat.SymDense, first int) (order []int) {
	size := covariance.SymmetricDim()
	left := mat.NewSymDense(size, nil)
	left.CopySym(covariance)
	for next := first; next >= 0; {
		order = append(order, next)
		left.SymRankOne(left, -1/left.At(next, next), mat.NewVecDense(size, mat.Col(nil, next, left)))
		next = -1
		for i := range size {
			if !slices.Contains(order, i) && (next < 0 || left.At(i, i) > clearlyWider*left.At(next, next)) {
				next = i
			}
		}
	}
	return order
}

// follow returns the rows of the knots from the top outwards, given how the first is expected to differ from it.
func (r *ridge) follow(box boxmin.Problem, top boxmin.Minimum, trend []float64) (rows [][]float64) {
	box.Low, box.High = slices.Clone(box.Low), slices.Clone(box.High)
	stride := math.Copysign(r.spacing, trend[r.along])
	for last, start := top, top.X; len(rows) < mostKnots && last.Value < top.Value+ridgeDrop; {
		u := top.X[r.along] + float64(stride*float64(len(rows)))
		box.Low[r.along], box.High[r.along] = u, u
		knot := box.Minimize(start,
			boxmin.Settings{Tolerance: profileTolerance, Iterations: roughIterations, Curvature: last.Curvature})
		covariance := covarianceAt(box, knot, r.along)
		// After such a fall, the knot has left the ridge.
		if !knot.Converged || covariance == nil || knot.Value > last.Value+ridgeDrop {
			break
		}
		var ordered mat.SymDense
		var factor mat.Cholesky
		ordered.SubsetSym(covariance, r.order)
		if !factor.Factorize(&ordered) {
			break
		}
		row := slices.Clone(knot.X)
		for i := range r.size {
			for j := range i {
				row = append(row, factor.RawU().At(j, i))
			}
			row = append(row, math.Log(factor.RawU().At(i, i)))
		}
		if len(rows) > 0 {
			trend = floats.SubTo(make([]float64, r.size), knot.X, last.X)
		}
		rows = append(rows, row)
		last, start = knot, floats.AddTo(make([]float64, r.size), knot.X, trend)
	}
	return rows
}

// fitSlopes sets those of natural cubic splines, per spacing.
func (r *ridge) fitSlopes() {
	knots := floats.Span(make([]float64, len(r.values)), 0, float64(len(r.values)-1))
	r.slopes = make([][]float64, len(knots))
	series := make([]float64, len(knots))
	for entry := range r.values[0] {
		for k, row := range r.values {
			series[k] = row[entry]
		}
		var spline interp.NaturalCubic
		_ = spline.Fit(knots, series) // its system is diagonally dominant
		for k, knot := range knots {
			r.slopes[k] = append(r.slopes[k], spline.PredictDerivative(knot))
		}
	}
}

// at writes the splines at u, and their derivatives.
// Beyond the knots the centre goes straight on, and the factor stays.
func (r *ridge) at(values, slopes []float64, u float64) {
	position := (u - r.first) / r.spacing
	inside := max(0, min(position, float64(len(r.values)-1)))
	k := min(int(inside), len(r.values)-2)
	s := inside - float64(k)
	for entry := range values {
		from, rise := r.values[k][entry], r.values[k+1][entry]-r.values[k][entry]
		early, late := r.slopes[k][entry]-rise, rise-r.slopes[k+1][entry]
		bulge := float64((1-s)*early) + float64(s*late)
		slope := rise + float64((1-2*s)*bulge) + float64(s*(1-s)*(late-early))
		if position != inside && entry >= r.size {
			slope = 0
		}
		values[entry] = from + float64(s*rise) + float64(s*(1-s)*bulge) + float64(slope*(position-inside))
		slopes[entry] = slope / r.spacing
	}
}

// A bend applies a ridge. It serves one goroutine.
type bend struct {
	*ridge
	// y is the last point, and drift its derivative by u. splines and their rates have the diagonal itself.
	y, drift, splines, rates []float64
}

func (r *ridge) newBend() *bend {
	entries := len(r.values[0])
	return &bend{
		ridge: r, y: make([]float64, r.size), drift: make([]float64, r.size),
		splines: make([]float64, entries), rates: make([]float64, entries),
	}
}

func (b *bend) factorRow(of []float64, i int) []float64 { return of[b.size+i*(i+1)/2:][:i+1] }

// apply sets y and drift, and returns the logarithm of the Jacobian with its derivative by u.
func (b *bend) apply(v []float64) (logJacobian, slope float64) {
	b.at(b.splines, b.rates, v[0])
	b.y[b.along], b.drift[b.along] = v[0], 1
	for k := 1; k < b.size; k++ {
		i := b.order[k]
		factor, rates := b.factorRow(b.splines, k), b.factorRow(b.rates, k)
		logJacobian += factor[k]
		slope += rates[k]
		factor[k] = math.Exp(factor[k])
		rates[k] *= factor[k]
		b.y[i] = b.splines[i] + floats.Dot(factor[1:], v[1:k+1])
		b.drift[i] = b.rates[i] + floats.Dot(rates[1:], v[1:k+1])
	}
	return logJacobian, slope
}

// straighten returns a density in the ridge's coordinates.
func (b *bend) straighten(density nuts.Target) nuts.Target {
	byY := make([]float64, b.size)
	return func(gradient, v []float64) float64 {
		if !model.Finite(v[0]) {
			return math.NaN()
		}
		logJacobian, slope := b.apply(v)
		if gradient == nil {
			return density(nil, b.y) + logJacobian
		}
		value := density(byY, b.y)
		clear(gradient)
		for k, i := range b.order {
			floats.AddScaled(gradient[:k+1], byY[i], b.factorRow(b.splines, k))
		}
		gradient[0] = floats.Dot(byY, b.drift) + slope
		return value + logJacobian
	}
}

// restore turns a chain back into the coordinates that the ridge was found in.
func (b *bend) restore(c nuts.Chain) {
	for i := range c.LogDensities {
		draw := c.Draws[i*b.size:][:b.size]
		logJacobian, _ := b.apply(draw)
		copy(draw, b.y)
		c.LogDensities[i] -= logJacobian
	}
}
