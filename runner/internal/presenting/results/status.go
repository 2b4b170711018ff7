package results

import (
	"fmt"

	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/steps/coverage"
	"github.com/cordon-sim/cordon/runner/internal/steps/fit"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/replan"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// verdictOf says how a run ended, and why. It is no better than the fit whose values it has.
func verdictOf(engine *execute.Engine, run *plan.Run) step.Verdict {
	if run.Fit == nil {
		return ownVerdict(engine, run)
	}
	fitted := engine.Outcome(run.Fit.Fit)
	switch {
	case !fitted.Usable():
		return step.Verdict{Status: step.Failed, Reason: "not run, since the fit failed: " + fitted.Verdict.Reason}
	case run.Fit.Refusal != "":
		return step.Verdict{Status: step.Failed, Reason: "not run, since " + run.Fit.Refusal}
	}
	verdict := ownVerdict(engine, run)
	if fitted.Verdict.Status == step.OK || !verdict.Usable() {
		return verdict
	}
	reason := "its fit did not converge: " + fitted.Verdict.Reason
	if verdict.Status != step.OK {
		reason = verdict.Reason + "; and " + reason
	}
	return step.Verdict{Status: step.NotConverged, Reason: reason}
}

func ownVerdict(engine *execute.Engine, run *plan.Run) step.Verdict {
	verdict := step.Verdict{Status: step.OK}
	if run.Solve != nil {
		solved := engine.Outcome(run.Solve)
		switch {
		case !run.Strategy.Given() && solved.State != execute.Stopped:
			verdict = solved.Verdict
			verdict.Reason = condensed(verdict.Reason)
		case !solved.Usable():
			return notRun(run, solved.Verdict)
		}
	}
	switch simulated := engine.Outcome(run.Simulate); {
	case simulated.State == execute.Failed:
		return simulated.Verdict
	case simulated.State == execute.Stopped && verdict.Usable():
		return notRun(run, simulated.Verdict)
	}
	return reviewedVerdict(engine, run, verdict)
}

func notRun(run *plan.Run, cause step.Verdict) step.Verdict {
	source := "the optimal strategy"
	if run.Strategy.Replay != nil {
		source = "the replayed strategy"
	}
	fate := "failed"
	if cause.Status == step.Infeasible {
		fate = "is infeasible"
	}
	return step.Verdict{
		Status: step.Failed, Reason: fmt.Sprintf("not run, since %s %s: %s", source, fate, condensed(cause.Reason)),
	}
}

// Trouble is the verdict on a run, or else the failure of a step that adds to the run, such as a study's.
func Trouble(engine *execute.Engine, run *plan.Run) step.Verdict {
	if verdict := verdictOf(engine, run); verdict.Status != step.OK {
		return verdict
	}
	for _, node := range run.Needs() {
		outcome := engine.Outcome(node)
		if outcome.State != execute.Failed {
			continue
		}
		part := "the nominal optimum beside it"
		switch node.Kind() {
		case perturb.Kind, replan.Kind, replan.HindsightKind:
			part = "a study of it"
		case coverage.Kind, coverage.FanKind:
			part = "measuring its confidence"
		case fit.PredictKind:
			part = "the predictions of its fit"
		}
		return step.Verdict{Status: step.Failed, Reason: part + " failed: " + condensed(outcome.Verdict.Reason)}
	}
	return step.Verdict{Status: step.OK}
}
