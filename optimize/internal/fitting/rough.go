package fitting

import (
	"cmp"
	"math"
	"slices"
)

// A break time that passes the time of a row puts a kink or a jump in the likelihood, and between two rows there may
// be an optimum of its own. No gradient shows the next of those, so along such an axis the ends of the profiles are
// tested by hops. A jump also defeats a sampler that follows gradients.

// A texture is what the cost is like along one axis, around the interval.
type texture struct {
	rough, jumps bool
	// width is that of the interval.
	width float64
}

const (
	// The interval, with half as much again on each side, is cut into textureCells. The worst is halved so often.
	textureCells, textureHalvings = 24, 14
	// What is left of a kink then changes the cost by leastKink over the interval's width, and a jump by leastJump.
	leastKink, leastJump = 0.05, 0.05
	// No draw meets a jump whose foot lies over unreachedDrop. Past absurdDrop, the steps may be unstable.
	unreachedDrop, absurdDrop = 12, 1000
	// A hop is a share of the width. There are at most mostHops to a side, until the cost has risen by hopRise.
	hopShare, mostHops, hopRise = 0.125, 12, 2.5
)

// A probe is the cost at a coordinate of one axis, and its slope.
type probe struct{ z, cost, slope float64 }

// A cell is probed at its ends and its middle.
type cell [3]probe

// kink and jump both vanish as a smooth cell shrinks.
func (c cell) kink() float64 { return math.Abs(c[0].slope - 2*c[1].slope + c[2].slope) }

func (c cell) jump() float64 {
	const middleWeight, weights = 4, 6 // Simpson's rule
	mean := (c[0].slope + float64(middleWeight*c[1].slope) + c[2].slope) / weights
	return math.Abs(c[2].cost - c[0].cost - float64(mean*(c[2].z-c[0].z)))
}

func (c cell) isUnder(cost float64) bool { return min(c[0].cost, c[1].cost, c[2].cost) < cost }

// worstCell takes every three probes in a row for a cell. It counts only those that reach under a cost.
func worstCell(line []probe, under float64) cell {
	var cells []cell
	for i := range len(line) - 2 {
		cells = append(cells, cell(line[i:]))
	}
	defect := func(c cell) float64 {
		if !c.isUnder(under) {
			return 0
		}
		return c.jump() + float64(c.kink()*(c[2].z-c[0].z))
	}
	return slices.MaxFunc(cells, func(a, b cell) int { return cmp.Compare(defect(a), defect(b)) })
}

func (w *worker) texture(v survey, unknown int) texture {
	below, above := v.intervals[unknown][0].outermost(), v.intervals[unknown][1].outermost()
	t := texture{width: above.X[unknown] - below.X[unknown]}
	from := max(below.X[unknown]-t.width/2, w.low[unknown])
	to := min(above.X[unknown]+t.width/2, w.high[unknown])
	cost := w.cost(v.best.parts)
	point, gradient := slices.Clone(v.best.X), make([]float64, len(w.axes))
	at := func(z float64) probe {
		point[unknown] = z
		value := cost(gradient, point)
		if math.IsInf(value, 1) {
			value = math.NaN()
		}
		return probe{z: z, cost: value, slope: gradient[unknown]}
	}
	line := make([]probe, textureCells+1)
	for i := range line {
		line[i] = at(from + (to-from)*float64(i)/textureCells)
	}
	isRough := func(c cell) bool { return c.kink()*t.width > leastKink || c.jump() > leastJump }
	narrowed := func(under float64) cell {
		c := worstCell(line, under)
		for halvings := 0; halvings < textureHalvings && isRough(c); halvings++ {
			c = worstCell([]probe{c[0], at((c[0].z + c[1].z) / 2), c[1], at((c[1].z + c[2].z) / 2), c[2]}, under)
		}
		return c
	}
	reached := v.best.Value + unreachedDrop
	near := narrowed(reached)
	t.jumps = near.isUnder(reached) && near.jump() > leastJump
	t.rough = isRough(near) || isRough(narrowed(v.best.Value+absurdDrop))
	return t
}

// outermost is the end, or else as far as the walk got.
func (p profile) outermost() fix {
	if p.end != nil {
		return *p.end
	}
	return p.points[len(p.points)-1]
}

// hop returns the lowest point that it finds along the rough axes from an end, with the walk's unknown held.
func (k *walk) hop(end fix) fix {
	found := []fix{end}
	for axis, t := range k.search.textures {
		if t.rough && axis != k.unknown {
			stride := hopShare * t.width
			found = append(found, k.hopAlong(end, axis, -stride), k.hopAlong(end, axis, stride))
		}
	}
	return slices.MinFunc(found, byCost)
}

func (k *walk) hopAlong(end fix, axis int, stride float64) (lowest fix) {
	settings, accuracy := k.search.rough()
	lowest = end
	for hops, last := 0, end; hops < mostHops && last.Value < end.Value+hopRise; hops++ {
		z := max(k.low[axis], min(last.X[axis]+stride, k.high[axis]))
		if z == last.X[axis] {
			break
		}
		box := k.holding(k.place(end))
		box.Low[axis], box.High[axis] = z, z
		settings.Curvature = last.Curvature
		if last = k.descend(box, k.unmeasured(box.Clamp(last.X)), settings, accuracy); last.Gradient == nil {
			break
		}
		// The cost falls further on, or is lower already: this is another basin.
		if stride*last.Gradient[axis] < 0 || last.Value < lowest.Value {
			settings.Curvature = nil
			freed := k.descend(k.holding(k.place(end)), last, settings, accuracy)
			lowest = slices.MinFunc([]fix{lowest, freed}, byCost)
		}
	}
	return lowest
}

// reentry returns a point past an end at which a rough profile is within the critical drop again, if it finds one.
func (k *walk) reentry(end fix) *fix {
	t := k.search.textures[k.unknown]
	scout := *k
	scout.points, scout.beyond = []fix{end}, nil
	for hops := 0; t.rough && hops < mostHops && k.drop(scout.last()) < criticalDrop+hopRise; hops++ {
		from := k.place(scout.last())
		stride := min(hopShare*t.width, math.Abs(k.reach-from))
		if stride < leastStride {
			break
		}
		next := scout.correct(from + float64(k.side*stride))
		if !next.exists() {
			break
		}
		if k.drop(next) < criticalDrop-stalledBy {
			return &next
		}
		scout.points = append(scout.points, next)
	}
	return nil
}
