package reports

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports/internal/digits"
)

// Named returns the estimated parameter of that name, or makes up a plain one.
func (f *Fitting) Named(parameter string) Estimated {
	if i := slices.IndexFunc(f.Estimated, func(e Estimated) bool { return e.Name == parameter }); i >= 0 {
		return f.Estimated[i]
	}
	return Estimated{Variable: Variable{Name: parameter}}
}

// Unknowns names the parameters that some fit does not hold. A nil Fitting has none.
func (f *Fitting) Unknowns() (names []string) {
	if f == nil {
		return nil
	}
	for _, p := range f.Estimated {
		if slices.ContainsFunc(f.Fits, func(fit Fit) bool { return !slices.Contains(fit.Held, p.Name) }) {
			names = append(names, p.Name)
		}
	}
	return names
}

// TradesOff names the others that the data cannot tell a parameter from.
func (f *Fit) TradesOff(parameter string) (partners []string) {
	for _, set := range f.TradeOffs {
		for _, other := range set {
			if slices.Contains(set, parameter) && other != parameter && !slices.Contains(partners, other) {
				partners = append(partners, other)
			}
		}
	}
	return partners
}

// Confounded returns the trade-offs without the parameters that merely move along with one that the data leave open,
// and have an interval of their own all the same.
func (f *Fit) Confounded() (sets [][]string) {
	open, closed := map[string]bool{}, map[string]bool{}
	for _, e := range f.Estimates {
		low, high := e.Open()
		open[e.Parameter] = low || high
		closed[e.Parameter] = !low && !high && e.HeldBy == nil
	}
	for _, set := range f.TradeOffs {
		if slices.ContainsFunc(set, func(name string) bool { return open[name] }) {
			set = slices.DeleteFunc(slices.Clone(set), func(name string) bool { return closed[name] })
		}
		if len(set) > 1 {
			sets = append(sets, set)
		}
	}
	return sets
}

// Bound says on which end of its range an estimate lies, if on any. Its profile has no point beyond that one.
func (e Estimate) Bound() (lower, upper bool) {
	if !e.OnBound {
		return false, false
	}
	lower = math.IsNaN(e.Low) && !slices.ContainsFunc(e.ProfileValues, func(x float64) bool { return x < e.Value })
	return lower, !lower
}

// Open says which ends of the interval the data leave open, apart from one that the estimate lies on.
func (e Estimate) Open() (low, high bool) {
	lower, upper := e.Bound()
	return math.IsNaN(e.Low) && !lower, math.IsNaN(e.High) && !upper
}

// Show prints x to the digits that an estimate's interval leaves meaningful. A date is shown as one.
func (p Estimated) Show(e Estimate, x float64) string {
	if date := p.date(x); date != "" {
		return date
	}
	return p.within(e.margin(), x)
}

// margin is the distance to the nearer end of the interval, and NaN without any.
func (e Estimate) margin() float64 { return nearest(e.Value-e.Low, e.High-e.Value) }

func (m Marginal) margin() float64 { return nearest(m.Median-m.Q025, m.Q975-m.Median) }

// nearest is the lesser of the distances that are positive.
func nearest(a, b float64) float64 {
	if !(a > 0) || b > 0 && b < a {
		return b
	}
	return a
}

// within prints a value that is known to within a margin.
func (v Variable) within(margin, x float64) string {
	if v.Percent {
		return digits.Within(100*x, 100*margin) + "%"
	}
	return digits.Within(x, margin)
}
