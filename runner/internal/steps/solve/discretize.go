package solve

import (
	"context"
	"fmt"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// DiscretizeKind finds the best schedule with few policies. Its input is the continuous optimum.
var DiscretizeKind = &step.Kind{
	Name:        "discretize",
	Version:     2,
	NewSettings: func() step.Settings { return &Discretize{} },
	NewResult:   func() step.Result { return &Result{} },
}

// Discretize is the settings of a discretize step.
type Discretize struct {
	Problem
	Restrictions Restrictions `json:"restrictions"`
}

// Restrictions are optimize.Restrictions without the names of the policies, which no key may hold.
type Restrictions struct {
	Method   string  `json:"method"`
	Policies *int    `json:"policies,omitempty"`
	Switches *int    `json:"switches,omitempty"`
	MenuStep float64 `json:"menu_step,omitempty"`
	// Menu holds each policy's levels, sorted. Results name a policy by its index.
	Menu [][]float64 `json:"menu,omitempty"`
	// Hold is in time steps.
	Hold int `json:"hold,omitempty"`
}

// Kind implements step.Settings.
func (*Discretize) Kind() *step.Kind { return DiscretizeKind }

// Compute implements step.Settings.
func (s *Discretize) Compute(ctx context.Context, system *step.System, inputs step.Inputs) (step.Result, error) {
	return s.search(ctx, system, inputs, func(problem optimize.Problem) (optimize.Result, error) {
		return optimize.Discretize(ctx, problem, inputs.Strategies()[0], s.Restrictions.numbered())
	})
}

func (r Restrictions) numbered() optimize.Restrictions {
	restrictions := optimize.Restrictions{
		Method: r.Method, Policies: r.Policies, Switches: r.Switches, MenuStep: r.MenuStep, Hold: r.Hold,
	}
	for i, levels := range r.Menu {
		restrictions.Menu = append(restrictions.Menu, optimize.Policy{Name: fmt.Sprintf("%06d", i), Levels: levels})
	}
	return restrictions
}
