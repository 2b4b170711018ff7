package analysis

import (
	"context"
	"errors"
	"fmt"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/presenting/results"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// A gap is where an output, or any member of it, has no value.
type gap struct {
	runs, lastRun int
	members       map[int]bool
	// output, run and step say where that first happens.
	output, run, step int
}

// undefinedOutputs names those that have no value at some time of a run that is ok. That fails no run.
func undefinedOutputs(ctx context.Context, t *rows.Table) (warnings []string, err error) {
	outputs := t.Report.Model.Outputs
	if len(outputs) == 0 {
		return nil, nil
	}
	gaps := map[string]*gap{}
	for _, run := range t.Runs(nil, "") {
		if run.Status != step.OK {
			continue
		}
		trajectory, found, err := trajectoryOf(ctx, t, run.Number)
		if err != nil {
			return nil, err
		}
		if found {
			noteGaps(t, gaps, run.Number, trajectory.Outputs)
		}
	}
	for _, name := range words.Sorted(gaps) {
		g := gaps[name]
		warnings = append(warnings, fmt.Sprintf(
			"the output %s has no value at some times in %d of the runs, first in run %d at time %s: %s",
			subject(outputs[g.output], len(g.members)), g.runs, g.run, words.Number(t.Plan.Time(g.step)), arithmetic))
	}
	return warnings, nil
}

func noteGaps(t *rows.Table, gaps map[string]*gap, run int, values []float64) {
	outputs := t.Report.Model.Outputs
	order := t.Plan.MemberOrder(t.Outline.Outputs, t.Spec.OutputSubscripts)
	for at := range values {
		output, step := order[at%len(outputs)], at/len(outputs)
		x := values[step*len(outputs)+output]
		// No step ends at time 0, so an integral has no value there.
		if model.Finite(x) || step == 0 && t.Plan.Model.Outputs[outputs[output].Name].Integral {
			continue
		}
		name := familyName(outputs[output])
		if gaps[name] == nil {
			gaps[name] = &gap{lastRun: -1, members: map[int]bool{}, output: output, run: run, step: step}
		}
		g := gaps[name]
		g.members[output] = true
		if g.lastRun != run {
			g.lastRun = run
			g.runs++
		}
	}
}

// trajectoryOf takes a trajectory that is missing for no error.
func trajectoryOf(ctx context.Context, t *rows.Table, run int) (trajectory results.Trajectory, found bool, err error) {
	trajectory, err = t.Source.Trajectory(run)
	var missing results.Missing
	if errors.As(err, &missing) {
		return trajectory, false, nil
	}
	return trajectory, true, errors.Join(err, ctx.Err())
}
