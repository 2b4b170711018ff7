// Package steps lists the kinds of step. Package step says what a kind must provide.
package steps

import (
	"github.com/cordon-sim/cordon/runner/internal/steps/coverage"
	"github.com/cordon-sim/cordon/runner/internal/steps/fit"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/replan"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// Kinds is in the order in which they feed each other.
var Kinds = []*step.Kind{
	fit.Kind,
	fit.PredictKind,
	solve.OptimizeKind,
	solve.DiscretizeKind,
	replan.Kind,
	replan.HindsightKind,
	simulate.Kind,
	coverage.Kind,
	coverage.FanKind,
	perturb.Kind,
}
