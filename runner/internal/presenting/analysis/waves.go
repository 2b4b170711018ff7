package analysis

import (
	"context"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/presenting/rows"
	"github.com/cordon-sim/cordon/runner/internal/presenting/waves"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// findWaves notes the wave, if any, that each solver's strategy leaves growing at the horizon.
func findWaves(ctx context.Context, t *rows.Table) error {
	t.Report.Waves = map[int]*reports.Wave{}
	if t.Plan.Goal == nil {
		return nil
	}
	finder := waves.NewFinder(t.Plan.Experiment)
	for i, planned := range t.Plan.Runs {
		run := &t.Report.Runs[i]
		if !planned.Strategy.Solved() || run.Status != step.OK {
			continue
		}
		trajectory, found, err := trajectoryOf(ctx, t, run.Number)
		if err != nil {
			return err
		}
		if !found {
			continue
		}
		if wave := finder.Growing(run.Parameters, trajectory); wave != nil {
			t.Report.Waves[run.Number] = wave
		}
	}
	return nil
}
