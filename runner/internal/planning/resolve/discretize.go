package resolve

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

func (s *scope) vetDiscretize(strategy *Strategy, spec schema.Discretize, at path) {
	strategy.Restrictions = &solve.Restrictions{
		Method: spec.Method, Policies: spec.Policies, Switches: spec.Switches, MenuStep: spec.MenuStep,
	}
	if s.Grid.Steps > 0 {
		strategy.Restrictions.Hold = int(min(math.Ceil(spec.Hold/s.Grid.Step-snap), float64(s.Grid.Steps)))
	}
	s.vetMenu(strategy, spec.MenuLevels, at.to("menu", "levels"))
}

// vetMenu sorts the policies by their levels, so that renaming one repeats no search.
func (s *scope) vetMenu(strategy *Strategy, menu map[string]map[string]float64, at path) {
	type policy struct {
		name   string
		levels []float64
	}
	var policies []policy
	byControl := make([][]level, len(s.Controls))
	for _, name := range words.Sorted(menu) {
		given := menu[name]
		here := at.to(name)
		if bare, ok := given[""]; ok {
			if len(s.Controls) > 1 {
				s.report(here,
					fmt.Sprintf("the policy %q is one number, and the model has %d controls", name, len(s.Controls)),
					fmt.Sprintf("give a level for each: {%s: %s, ...}", s.Controls[0], words.Number(bare)))
				continue
			}
			given = map[string]float64{s.Controls[0]: bare}
		}
		if !s.vetControlNames(words.Sorted(given), here, "the policy "+strconv.Quote(name)) {
			continue
		}
		p := policy{name: name}
		for i, control := range s.Controls {
			p.levels = append(p.levels, given[control])
			byControl[i] = append(byControl[i], level{value: given[control], at: here.to(control)})
		}
		policies = append(policies, p)
	}
	s.vetWithinBounds(byControl)
	slices.SortStableFunc(policies, func(a, b policy) int { return slices.Compare(a.levels, b.levels) })
	for _, p := range slices.CompactFunc(policies, func(a, b policy) bool { return slices.Equal(a.levels, b.levels) }) {
		strategy.Menu = append(strategy.Menu, p.name)
		strategy.Restrictions.Menu = append(strategy.Restrictions.Menu, p.levels)
	}
}
