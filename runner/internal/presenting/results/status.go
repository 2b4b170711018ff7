package results

import (
	"fmt"

	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// verdictOf says how a run ended, and why.
func verdictOf(engine *execute.Engine, run *plan.Run) step.Verdict {
	verdict := step.Verdict{Status: step.OK}
	if run.Solve != nil {
		solved := engine.Outcome(run.Solve)
		switch {
		case run.Strategy.Solved() && solved.State != execute.Stopped:
			verdict = solved.Verdict
			verdict.Reason = condensed(verdict.Reason)
		case !solved.Usable():
			return notRun(run, solved.Verdict)
		}
	}
	if simulated := engine.Outcome(run.Simulate); simulated.State == execute.Failed {
		return simulated.Verdict
	}
	return verdict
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
		if node.Kind() == perturb.Kind {
			part = "a study of it"
		}
		return step.Verdict{Status: step.Failed, Reason: part + " failed: " + condensed(outcome.Verdict.Reason)}
	}
	return step.Verdict{Status: step.OK}
}
