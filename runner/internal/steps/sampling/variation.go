package sampling

import (
	"fmt"
	"maps"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// A Variation says how parameters move with some uncertain ones.
type Variation struct {
	// Names are the uncertain parameters, in natural order, and Axes their distributions.
	Names []string       `json:"names"`
	Axes  []Distribution `json:"axes"`
	// Derived holds the definitions of the parameters that follow the uncertain ones.
	Derived map[string]string `json:"derived,omitempty"`
	// Fixed holds the values of the rest.
	Fixed map[string]float64 `json:"fixed,omitempty"`
}

// Follow returns a function that writes the wanted parameters at a point of the axes.
// That function serves one goroutine.
func (v *Variation) Follow(wanted []string) (func(dst, point []float64), error) {
	names := slices.Concat(v.Names, words.Sorted(v.Fixed))
	given := make([]float64, len(names))
	definitions := map[string]string{}
	for i, name := range names {
		given[i] = v.Fixed[name]
		definitions[name] = "0"
	}
	maps.Copy(definitions, v.Derived)
	parameters, err := model.NewParameters(definitions, names...)
	if err != nil {
		return nil, err
	}
	all := parameters.Names()
	if slices.Equal(all, wanted) {
		return func(dst, point []float64) {
			copy(given, point)
			parameters.Values(dst, given)
		}, nil
	}
	positions := make([]int, len(wanted))
	for i, name := range wanted {
		positions[i] = slices.Index(all, name)
		if positions[i] < 0 {
			return nil, fmt.Errorf("the parameter %q has no value", name)
		}
	}
	values := make([]float64, len(all))
	return func(dst, point []float64) {
		copy(given, point)
		parameters.Values(values, given)
		for i, position := range positions {
			dst[i] = values[position]
		}
	}, nil
}

// WithDraws returns a function that writes a sample's point: the start of a draw for the drawn parameters, in
// their order among Names, and for the others a point of a sequence of their own. That function serves one goroutine.
func (v *Variation) WithDraws(drawn []string, seed int64) func(dst, draw []float64, sample int) {
	var fromDraw, others []int
	design := Design{Seed: seed}
	for axis, name := range v.Names {
		if slices.Contains(drawn, name) {
			fromDraw = append(fromDraw, axis)
		} else {
			others = append(others, axis)
			design.Axes = append(design.Axes, v.Axes[axis])
		}
	}
	otherAt, other := design.Points(), make([]float64, len(others))
	return func(dst, draw []float64, sample int) {
		for i, axis := range fromDraw {
			dst[axis] = draw[i]
		}
		otherAt(other, sample)
		for i, axis := range others {
			dst[axis] = other[i]
		}
	}
}

// Box returns the ends of each axis, which may be infinite.
func (v *Variation) Box() (low, high []float64) {
	low, high = make([]float64, len(v.Axes)), make([]float64, len(v.Axes))
	for i, axis := range v.Axes {
		low[i], high[i] = axis.Support()
	}
	return low, high
}
