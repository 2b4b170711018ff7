package optimize

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/discrete"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// Restrictions say which schedules Discretize may choose from. A policy is one level for each
// control, and a switch is a step at which any of them changes.
type Restrictions struct {
	// Method is "auto" (or empty), or "local-search", which needs one control,
	// MenuStep, both counts, no Hold, no limits and no robustness.
	Method string `json:"method,omitempty"`
	// Policies and Switches are upper limits. Nil is none.
	Policies *int `json:"policies,omitempty"`
	Switches *int `json:"switches,omitempty"`
	// MenuStep spaces the levels, from each control's min. Menu lists the policies instead.
	// With neither, any level will do.
	MenuStep float64  `json:"menu_step,omitempty"`
	Menu     []Policy `json:"menu,omitempty"`
	// Hold is the fewest steps in any period but the last.
	Hold int `json:"hold,omitempty"`
}

// A Policy is a named level for each control.
type Policy struct {
	Name   string    `json:"name"`
	Levels []float64 `json:"levels"`
}

const (
	// maxLocalSearchLevels is the finest menu that moves by single levels can cross in reasonable time.
	maxLocalSearchLevels = 100_000
	// boundsTolerance is the share of a control's range by which rounding may put a named policy outside it.
	boundsTolerance = 1e-9
)

// rules checks the restrictions, and puts them in the solvers' standard form.
func (r Restrictions) rules(g *goal.Goal) (discrete.Rules, error) {
	if err := r.check(g); err != nil {
		return discrete.Rules{}, err
	}
	rules := discrete.Rules{
		MaxPolicies: orUnlimited(r.Policies),
		MaxSwitches: orUnlimited(r.Switches),
		Hold:        max((r.Hold+g.Every-1)/g.Every, 1),
		MenuStep:    r.MenuStep,
	}
	for _, policy := range r.Menu {
		if err := policy.check(g); err != nil {
			return discrete.Rules{}, err
		}
		rules.Menu = append(rules.Menu, policy.Levels)
	}
	// Sorting by level keeps the policies' names out of the result.
	slices.SortFunc(rules.Menu, slices.Compare)
	rules.Menu = slices.CompactFunc(rules.Menu, slices.Equal)
	return rules, nil
}

func orUnlimited(count *int) int {
	if count == nil {
		return math.MaxInt
	}
	return *count
}

func (r Restrictions) check(g *goal.Goal) error {
	local := r.Method == "local-search"
	switch {
	case r.Method != "" && r.Method != "auto" && !local:
		return fmt.Errorf(`unknown method %q: use "auto" or "local-search"`, r.Method)
	case orUnlimited(r.Policies) < 1 || orUnlimited(r.Switches) < 0:
		return errors.New("a schedule needs at least 1 policy and at least 0 switches")
	case !model.Finite(r.MenuStep) || r.MenuStep < 0 || (r.MenuStep > 0 && len(r.Menu) > 0):
		return errors.New("a menu has either a positive step or named policies")
	case local && !r.suitsLocalSearch(g):
		return errors.New(`the method "local-search" needs one control, a stepped menu, both counts, ` +
			`no hold and no limits; use "auto"`)
	case local && r.tooFineForLocalSearch(g):
		return fmt.Errorf(`the method "local-search" takes a menu of at most %d levels; use a longer step, or "auto"`,
			maxLocalSearchLevels)
	}
	return nil
}

func (r Restrictions) suitsLocalSearch(g *goal.Goal) bool {
	suitsProblem := g.Controls() == 1 && !g.Constrained() && !g.Robust()
	return suitsProblem && r.MenuStep > 0 && r.Policies != nil && r.Switches != nil && r.Hold <= 1
}

func (r Restrictions) tooFineForLocalSearch(g *goal.Goal) bool {
	return (g.High[0]-g.Low[0])/r.MenuStep > maxLocalSearchLevels
}

func (p Policy) check(g *goal.Goal) error {
	controls := g.Model.Controls()
	if len(p.Levels) != len(controls) {
		return fmt.Errorf("the policy %q needs a level for each of the controls %v", p.Name, controls)
	}
	for control, level := range p.Levels {
		low, high := g.Low[control], g.High[control]
		tolerance := boundsTolerance * (high - low)
		inside := level >= low-tolerance && level <= high+tolerance
		if !inside {
			return fmt.Errorf("the policy %q sets %s outside its bounds", p.Name, controls[control])
		}
	}
	return nil
}
