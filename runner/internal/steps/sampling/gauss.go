package sampling

import (
	"math"
	"slices"
)

// atom is one value of a discrete distribution.
type atom struct{ value, weight float64 }

// tailHalvings is how often the outermost slices are halved. What lies beyond,
// 2^-46 of the mass, is left out: its width may dwarf the rest of the support.
const tailHalvings = 40

// legendre is the Gauss rule of the uniform distribution on [-1, 1].
var legendre = func() []atom {
	r := recurrence{centre: make([]float64, 12), link: make([]float64, 12)}
	for k := range r.link {
		r.link[k] = float64(k) / math.Sqrt(math.Abs(float64(4*k*k-1)))
	}
	return r.rule()
}()

// atoms stands in for one of latinPoints equally likely slices of t, closely
// enough to integrate polynomials. Cutting by probability finds the mass even if
// the support is far wider than the spread.
func (t *truncated) atoms(slice int) []atom {
	from, to := float64(slice)/latinPoints, float64(slice+1)/latinPoints
	cuts := []float64{from, to}
	if from == 0 || to == 1 {
		cuts = nil
		for k := range tailHalvings + 1 {
			p := math.Ldexp(1.0/latinPoints, -k)
			if to == 1 {
				p = 1 - p
			}
			cuts = append(cuts, p)
		}
	}
	if tri, ok := t.shape.(triangular); ok {
		if kink := (tri.below(tri.mode) - t.below) / t.mass; from < kink && kink < to {
			cuts = append(cuts, kink)
		}
	}
	slices.Sort(cuts)

	var atoms []atom
	for k := 1; k < len(cuts); k++ {
		atoms = append(atoms, rescale(t.panel(cuts[k-1], cuts[k]), cuts[k]-cuts[k-1])...)
	}
	return rescale(atoms, to-from)
}

// panel returns atoms, with weights in proportion, for the mass between two shares.
func (t *truncated) panel(from, to float64) []atom {
	panel := make([]atom, len(legendre))
	switch t.shape.(type) {
	case logUniform, gamma, beta:
		// Their densities can have a pole, or span many decades in a panel. Their quantiles stay smooth.
		for i, node := range legendre {
			panel[i] = atom{t.quantile(between(from, to, (node.value+1)/2)), node.weight}
		}
		return panel
	}
	low, high := t.quantile(from), t.quantile(to)
	for i, node := range legendre {
		x := between(low, high, (node.value+1)/2)
		// The floor keeps a panel that rounds to a point of no density usable.
		panel[i] = atom{x, max(node.weight*t.density(x), math.SmallestNonzeroFloat64)}
	}
	return panel
}

// rescale makes the weights sum to total.
func rescale(atoms []atom, total float64) []atom {
	sum := 0.0
	for _, a := range atoms {
		sum += a.weight
	}
	for i := range atoms {
		atoms[i].weight = atoms[i].weight / sum * total
	}
	return atoms
}

// gaussRule returns the rule of at most n points that is exact for polynomials
// of degree 2n-1 under t.
func gaussRule(t *truncated, n int) []atom {
	var atoms []atom
	for slice := range latinPoints {
		atoms = append(atoms, t.atoms(slice)...)
	}
	// Work on [-1, 1], where nothing overflows or cancels.
	median := t.quantile(0.5)
	reach := max(median-atoms[0].value, atoms[len(atoms)-1].value-median)
	if reach <= 0 {
		return []atom{{median, 1}}
	}
	for i := range atoms {
		atoms[i].value = (atoms[i].value - median) / reach
	}
	rule := stieltjes(atoms, n).rule()
	for i := range rule {
		rule[i].value = min(max(median+float64(reach*rule[i].value), t.low), t.high)
	}
	return rule
}

// recurrence defines the orthonormal polynomials of a distribution on [-1, 1]:
//
//	link[k+1] p[k+1](x) = (x - centre[k]) p[k](x) - link[k] p[k-1](x)
type recurrence struct{ centre, link []float64 }

// stieltjes finds the first n terms of the recurrence, or fewer if the atoms
// have fewer distinct values.
func stieltjes(atoms []atom, n int) recurrence {
	previous := make([]float64, len(atoms))
	current := slices.Repeat([]float64{1}, len(atoms))
	var r recurrence
	for link := 0.0; len(r.centre) < n; {
		centre, norm := 0.0, 0.0
		for i, a := range atoms {
			centre += float64(a.weight * a.value * current[i] * current[i])
		}
		r.centre = append(r.centre, centre)
		r.link = append(r.link, link)
		for i, a := range atoms {
			next := float64((a.value-centre)*current[i]) - float64(link*previous[i])
			previous[i], current[i] = current[i], next
			norm += float64(a.weight * next * next)
		}
		link = math.Sqrt(norm)
		if link < 1e-12 {
			break
		}
		for i := range current {
			current[i] /= link
		}
	}
	return r
}

// rule returns the Gauss rule: the roots of the next polynomial, weighted by
// their Christoffel numbers. Bisection gives the same bits on every CPU, which
// an eigenvalue routine with assembly kernels would not.
func (r recurrence) rule() []atom {
	rule := make([]atom, len(r.centre))
	for i := range rule {
		low, high := -1.0, 1.0
		for range 100 {
			if middle := (low + high) / 2; r.rootsBelow(middle) > i {
				high = middle
			} else {
				low = middle
			}
		}
		previous, current, squares := 0.0, 1.0, 1.0
		for k := 1; k < len(r.centre); k++ {
			next := (float64((low-r.centre[k-1])*current) - float64(r.link[k-1]*previous)) / r.link[k]
			previous, current = current, next
			squares += float64(next * next)
		}
		rule[i] = atom{low, 1 / squares}
	}
	return rescale(rule, 1)
}

// rootsBelow counts by Sturm's sequence.
func (r recurrence) rootsBelow(x float64) (count int) {
	pivot := 1.0
	for k, centre := range r.centre {
		pivot = centre - x - r.link[k]*r.link[k]/pivot
		if pivot < 0 {
			count++
		}
	}
	return count
}
