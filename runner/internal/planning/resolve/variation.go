package resolve

import (
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// hasEnds reports whether a range is written with a min and a max.
func hasEnds(r schema.Range) bool {
	return r.Kind == sampling.Uniform || r.Kind == sampling.LogUniform || r.Kind == sampling.Triangular
}

// distributionOf cuts a range off at the parameter's own bounds. They stay out of the key of one whose own ends
// lie within them, as those of a study must.
func distributionOf(r schema.Range, low, high float64) sampling.Distribution {
	d := sampling.Distribution{
		Kind: r.Kind, Min: r.Min, Mode: r.Mode, Max: r.Max, Mean: r.Mean, SD: r.SD, Shape: r.Shape, A: r.A, B: r.B,
	}
	switch {
	case hasEnds(r) && simulate.Within(r.Min, low, high) && simulate.Within(r.Max, low, high):
		return d
	case hasEnds(r) && r.Kind != sampling.Triangular:
		d.Min, d.Max = max(r.Min, low), min(r.Max, high)
		return d
	}
	if len(r.CI95) == 2 {
		d = sampling.FromCI95(r.Kind, r.CI95[0], r.CI95[1])
	}
	if model.Finite(low) {
		d.Low = &low
	}
	if model.Finite(high) {
		d.High = &high
	}
	return d
}

// Vary says how the wanted parameters move from a point when those in ranges are uncertain.
// It holds nothing that they do not need. Any that the experiment lacks are in borrowed.
func (e *Experiment) Vary(
	point Point, ranges map[string]schema.Range, wanted []string, borrowed map[string]float64,
) *sampling.Variation {
	v := &sampling.Variation{Names: words.Sorted(ranges), Derived: map[string]string{}, Fixed: map[string]float64{}}
	moves := map[string]bool{}
	for _, name := range v.Names {
		low, high := e.boundsOf(name).at(point.Values)
		v.Axes = append(v.Axes, distributionOf(ranges[name], low, high))
		moves[name] = true
	}
	var follows func(name string) bool
	follows = func(name string) bool {
		if _, known := moves[name]; !known {
			moves[name] = false
			_, uses := e.derivation(point.Case, name)
			for _, used := range uses {
				moves[name] = follows(used) || moves[name]
			}
		}
		return moves[name]
	}
	var include func(name string)
	include = func(name string) {
		if _, uncertain := ranges[name]; uncertain || v.Derived[name] != "" {
			return
		}
		switch position, own := e.Position(name); {
		case !own:
			v.Fixed[name] = borrowed[name]
		case !follows(name):
			v.Fixed[name] = point.Values[position]
		default:
			text, uses := e.derivation(point.Case, name)
			v.Derived[name] = text
			for _, used := range uses {
				include(used)
			}
		}
	}
	for _, name := range wanted {
		include(name)
	}
	return v
}

// derivation returns a parameter's canonical definition in a case, and the parameters in it.
// That of an unknown is only its first guess, and so it follows nothing.
func (e *Experiment) derivation(label, name string) (text string, uses []string) {
	if _, swept := e.Spec.Sweep[name]; swept || slices.Contains(e.unknowns[label], name) {
		return "", nil
	}
	text, ok := e.Spec.Cases[label][name]
	if !ok {
		text = e.Model.Parameters[name].Value
	}
	formula, err := e.Formula(text)
	if err != nil {
		return "", nil
	}
	return formula.String(), formula.Uses()
}
