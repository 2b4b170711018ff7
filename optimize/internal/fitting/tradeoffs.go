package fitting

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/cordon-sim/cordon/model"
)

// Two tests find unknowns that the data cannot tell apart. One looks at the information that the rows hold at the best
// fit, for a direction in which the effects of several unknowns cancel. It knows no bounds and no priors, so neither
// can hide such a direction. The other looks at the profiles that stay open, for what moves along with them.

const (
	// In a direction that the data do not see, under cancelled of the information that its unknowns have each by
	// itself is left, and an interval would span over unseenSpan of an axis.
	cancelled, unseenSpan = 1e-3, 1.0
	// Two unknowns share such directions if their entry in the projection on those is over leastShare.
	leastShare = 0.02
	// An unknown moves along with another's profile if it covers movedShare of its own interval,
	// and movedDeviations of what the data would allow it alone.
	movedShare, movedDeviations = 0.5, 8
	// sensitivityStep balances the errors of rounding and of truncation in a central difference.
	sensitivityStep = 1e-6
)

// tradeOffs returns the sets of unknowns that are linked by either test.
func (w *worker) tradeOffs(v survey, estimates []Estimate) (sets [][]int) {
	group := make([]int, len(w.axes))
	for i := range group {
		group[i] = i
	}
	link := func(a, b int) {
		from, to := max(group[a], group[b]), min(group[a], group[b])
		for i := range group {
			if group[i] == from {
				group[i] = to
			}
		}
	}
	information := w.information(v.best)
	linkUnseen(information, link)
	for i, e := range estimates {
		for _, holder := range e.HeldBy {
			link(i, holder)
		}
		for _, follower := range w.followers(v, i, information) {
			link(i, follower)
		}
	}
	members := make([][]int, len(group))
	for i, first := range group {
		members[first] = append(members[first], i)
	}
	return slices.DeleteFunc(members, func(set []int) bool { return len(set) < 2 })
}

// information is Fisher's, in the coordinates of the search. That of a spread is only of the right size.
func (w *worker) information(at fix) *mat.SymDense {
	valuesAt := func(z []float64) []float64 {
		if math.IsNaN(w.at(nil, w.valuesAt(z), at.parts)) {
			return nil
		}
		return slices.Clone(w.values)
	}
	centre := valuesAt(at.X)
	effects := mat.NewDense(len(w.axes), len(w.values), nil)
	for i := range w.axes {
		below, above := slices.Clone(at.X), slices.Clone(at.X)
		below[i], above[i] = max(at.X[i]-sensitivityStep, w.low[i]), min(at.X[i]+sensitivityStep, w.high[i])
		if from, to := valuesAt(below), valuesAt(above); centre != nil && from != nil && to != nil {
			w.standardise(effects.RawRowView(i), centre, from, to)
			floats.Scale(1/(above[i]-below[i]), effects.RawRowView(i))
		}
	}
	var information mat.SymDense
	information.SymOuterK(1, effects)
	return &information
}

// standardise writes the change from some values to others, in deviations of the noise at the centre.
func (w *worker) standardise(dst, centre, from, to []float64) {
	for s, at := range w.places {
		series := w.Series[s]
		for row := range series.Times {
			law := series.law(at, row, centre)
			before, after := series.law(at, row, from).Expected(), series.law(at, row, to).Expected()
			change := law.Residual(after) - law.Residual(before)
			if model.Finite(change) {
				dst[at.first+row] = change
			}
		}
		if at.spread >= 0 {
			dst[at.spread] = math.Sqrt(float64(len(series.Times))) * math.Log(to[at.spread]/from[at.spread])
		}
	}
}

func correlationOf(information *mat.SymDense) *mat.SymDense {
	// An unknown with less has no effect that another's could cancel.
	const leastInformation = 1e-6
	size := information.SymmetricDim()
	scale := func(i int) float64 { return math.Sqrt(information.At(i, i)) }
	correlation := mat.NewSymDense(size, nil)
	for i := range size {
		correlation.SetSym(i, i, 1)
		for j := range i {
			if min(information.At(i, i), information.At(j, j)) > leastInformation {
				correlation.SetSym(i, j, information.At(i, j)/scale(i)/scale(j))
			}
		}
	}
	return correlation
}

func linkUnseen(information *mat.SymDense, link func(a, b int)) {
	size := information.SymmetricDim()
	correlation := correlationOf(information)
	var eigen mat.EigenSym
	if !model.Finite(mat.Norm(correlation, 1)) || !eigen.Factorize(correlation, true) {
		return
	}
	var directions mat.Dense
	eigen.VectorsTo(&directions)
	projection := mat.NewSymDense(size, nil)
	for k, left := range eigen.Values(nil) {
		halfWidth := math.Sqrt(2 * criticalDrop / math.Abs(left))
		span := 0.0
		for i := range size {
			if share := math.Abs(directions.At(i, k)); share > leastShare {
				span = max(span, 2*halfWidth*share/math.Sqrt(information.At(i, i)))
			}
		}
		if left < cancelled && (span > unseenSpan || left < exactlyCancelled) {
			projection.SymRankOne(projection, 1, directions.ColView(k))
		}
	}
	for i := range size {
		for j := range i {
			if math.Abs(projection.At(i, j)) > leastShare {
				link(i, j)
			}
		}
	}
}

// exactlyCancelled is as little information as the differences can tell from none.
const exactlyCancelled = 1e-12

// followers returns the unknowns that move far along with an open profile, before it drives another to a bound.
func (w *worker) followers(v survey, unknown int, information *mat.SymDense) (followers []int) {
	for _, p := range v.intervals[unknown] {
		if p.end != nil {
			continue
		}
		last := p.points[0]
		for _, f := range p.points {
			if !w.newlyBound(v.best, f, unknown) {
				last = f
			}
		}
		for i := range w.axes {
			moved := math.Abs(last.X[i] - v.best.X[i])
			far := moved*math.Sqrt(information.At(i, i)) > movedDeviations && moved > movedShare*v.extent(i, last)
			if i != unknown && far {
				followers = append(followers, i)
			}
		}
	}
	return followers
}

func (w *worker) newlyBound(best, f fix, but int) bool {
	// With less, the best fit is on a bound only because a flat ridge ends there.
	const firmSlope = 0.1
	for i := range w.axes {
		alwaysThere := f.X[i] == best.X[i] && math.Abs(best.Gradient[i]) > firmSlope
		if i != but && w.onBound(i, f.X) && !alwaysThere {
			return true
		}
	}
	return false
}

// extent is how far an unknown's own profile reaches from the best fit, towards a point.
func (v *survey) extent(unknown int, towards fix) float64 {
	p := v.intervals[unknown][0]
	if towards.X[unknown] > v.best.X[unknown] {
		p = v.intervals[unknown][1]
	}
	end := p.points[len(p.points)-1]
	if p.end != nil {
		end = *p.end
	}
	return math.Abs(end.X[unknown] - v.best.X[unknown])
}
