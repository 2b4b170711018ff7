package fitting

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/optimize/internal/boxmin"
)

const (
	// rivalDrop is how far under the best an optimum may lie for a chain to start from it.
	rivalDrop = 3
	// mostRivals bounds the walks that they cost.
	mostRivals = 8
)

// An interval is the two sides of an unknown's profile, the lower first.
type interval [2]profile

var sides = [2]float64{-1, 1}

// A survey is the best fit with its intervals, which reach past any rival that is within the critical drop.
type survey struct {
	best      fix
	intervals []interval
	rivals    []fix
	// jumps says that the likelihood has some, near the intervals.
	jumps bool
}

// survey returns a better fit instead, if it meets one.
func (s *search) survey(best fix) (v survey, better *fix) {
	v = survey{best: best, intervals: make([]interval, len(s.axes))}
	s.textures = nil
	if better = s.widen(&v, best, func(int, int) bool { return true }); better == nil {
		better = s.retest(&v)
	}
	for _, f := range s.optima {
		outside := func(unknown, side int) bool { return v.isPast(f, unknown, side) }
		if better != nil || f.Value > best.Value+rivalDrop || len(v.rivals) == mostRivals {
			break
		}
		if !v.isApart(f) {
			continue
		}
		f = s.polish(s.lead(), f)
		switch drop := f.Value - best.Value; {
		case drop < -betterBy:
			better = &f
		case f.Gradient == nil || !v.isApart(f):
		case drop < criticalDrop:
			v.rivals = append(v.rivals, f)
			better = s.widen(&v, f, outside)
		default:
			v.rivals = append(v.rivals, f)
		}
	}
	return v, better
}

// widen follows the chosen sides of profiles outwards from an optimum.
func (s *search) widen(v *survey, from fix, chosen func(unknown, side int) bool) (better *fix) {
	var tasks [][2]int
	for unknown := range s.axes {
		for side := range sides {
			if chosen(unknown, side) {
				tasks = append(tasks, [2]int{unknown, side})
			}
		}
	}
	profiles := each(s.team, "profiling", len(tasks), func(w *worker, i int) profile {
		return s.newWalk(w, v.best, from, tasks[i][0], sides[tasks[i][1]]).follow()
	})
	for i, p := range profiles {
		known := &v.intervals[tasks[i][0]][tasks[i][1]]
		p.points = append(known.points, p.points...)
		*known = p
		better = lowerOf(better, p.better)
	}
	return better
}

// retest finds the textures, and tests all ends again if some axis is rough.
func (s *search) retest(v *survey) (better *fix) {
	s.textures = each(s.team, "", len(s.axes), func(w *worker, unknown int) texture { return w.texture(*v, unknown) })
	v.jumps = slices.ContainsFunc(s.textures, func(t texture) bool { return t.jumps })
	if !slices.ContainsFunc(s.textures, func(t texture) bool { return t.rough }) {
		return nil
	}
	profiles := each(s.team, "profiling", len(sides)*len(s.axes), func(w *worker, i int) profile {
		unknown, side := i/len(sides), i%len(sides)
		return s.newWalk(w, v.best, v.best, unknown, sides[side]).resume(v.intervals[unknown][side])
	})
	for i, p := range profiles {
		v.intervals[i/len(sides)][i%len(sides)] = p
		better = lowerOf(better, p.better)
	}
	return better
}

// lowerOf takes nil for none.
func lowerOf(a, b *fix) *fix {
	if b != nil && (a == nil || b.Value < a.Value) {
		return b
	}
	return a
}

// isPast reports whether a point lies beyond an end of an interval.
func (v *survey) isPast(f fix, unknown, side int) bool {
	end := v.intervals[unknown][side].end
	return end != nil && (f.X[unknown]-end.X[unknown])*sides[side] > 0
}

// isApart reports whether a point lies outside an interval, and is no rival that is known.
func (v *survey) isApart(f fix) bool {
	const sameRival = 0.01
	known := func(rival fix) bool { return floats.Distance(f.X, rival.X, math.Inf(1)) < sameRival }
	for unknown := range v.intervals {
		if v.isPast(f, unknown, 0) || v.isPast(f, unknown, 1) {
			return !slices.ContainsFunc(v.rivals, known)
		}
	}
	return false
}

// An Estimate is an optimize.Estimate, with a value and a drop for each point of its profile.
type Estimate struct {
	Value, Low, High float64
	OnBound          bool
	HeldBy           []int
	Profile          [][2]float64
}

func (w *worker) estimate(v survey, unknown int) Estimate {
	e := Estimate{Value: w.valueAt(unknown, v.best.X[unknown]), OnBound: w.onBound(unknown, v.best.X)}
	ends := [2]float64{math.NaN(), math.NaN()}
	for side, p := range v.intervals[unknown] {
		for _, f := range p.points {
			e.Profile = append(e.Profile, [2]float64{w.valueAt(unknown, f.X[unknown]), max(f.Value-v.best.Value, 0)})
		}
		if p.end != nil && !p.lost {
			ends[side] = w.valueAt(unknown, p.end.X[unknown])
			e.HeldBy = append(e.HeldBy, w.holders(v, *p.end, unknown)...)
		}
	}
	e.Low, e.High = ends[0], ends[1]
	slices.Sort(e.HeldBy)
	e.HeldBy = slices.Compact(e.HeldBy)
	slices.SortStableFunc(e.Profile, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	e.Profile = slices.CompactFunc(e.Profile, func(a, b [2]float64) bool { return a[0] == b[0] })
	return e
}

// holders returns the unknowns whose bounds account for over half of the drop at the end of an interval.
func (w *worker) holders(v survey, end fix, held int) (holders []int) {
	for i := range w.axes {
		if i == held || !w.onBound(i, end.X) || !w.couldWiden(i, end.X[i]) {
			continue
		}
		// A bound that the data themselves keep an estimate near shifts the interval, and does not close it.
		if end.X[i] == v.best.X[i] && (v.intervals[i][0].end != nil || v.intervals[i][1].end != nil) {
			continue
		}
		if w.gainPastBound(end, i, held) > w.gainPastBound(v.best, i, held)+criticalDrop/2 {
			holders = append(holders, i)
		}
	}
	return holders
}

// couldWiden is false on a bound that was moved in, since nothing lies beyond it.
func (s space) couldWiden(i int, z float64) bool {
	x := s.valueAt(i, z)
	return x == s.axes[i].Min || x == s.axes[i].Max
}

// gainPastBound is what, by the curvature, the cost would lose if one unknown had no bounds, while another is held.
func (w *worker) gainPastBound(f fix, freed, held int) float64 {
	if !w.onBound(freed, f.X) {
		return 0
	}
	apart := func(i int) bool { return i == held || i != freed && w.onBound(i, f.X) }
	box := w.box()
	box.Function = w.cost(f.parts)
	low, high := make([]float64, len(f.X)), make([]float64, len(f.X))
	for i := range f.X {
		if !apart(i) {
			low[i], high[i] = -1, 1
		}
	}
	curvature := box.Curvature(f.X, f.Gradient, apart)
	_, gain := boxmin.Quadratic{Gradient: f.Gradient, Curvature: curvature}.Minimize(low, high)
	return gain
}
