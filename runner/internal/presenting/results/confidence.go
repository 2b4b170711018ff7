package results

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/steps/coverage"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
)

// A Fan is the spread over time of what one limit bounds, in draws that no solver saw.
type Fan struct {
	// Limit is an index of Results.Limits.
	Limit int
	// Uncertain says that the bound differs between draws, and has been taken off the quantity.
	Uncertain bool
	// Bound is that at the run's own parameters.
	Bound float64
	Draws int
	// Levels rise, and are symmetric about the median. Quantiles has a value at each grid time for each.
	Levels    []float64
	Quantiles [][]float64
}

// coverage is nil without a confidence, and where nothing was measured.
func (s *stored) coverage(check plan.Check) *reports.Coverage {
	result := usable[*coverage.Result](s.engine, check.Coverage)
	if result == nil {
		return nil
	}
	measured := result.Coverage
	described := &reports.Coverage{
		Share: measured.Share, StandardError: measured.StandardError, Draws: measured.Draws, Failed: measured.Failed,
		Short: !solve.Reached(s.Robust().Confidence, measured),
	}
	for k, limit := range s.limits {
		described.ByLimit = append(described.ByLimit, reports.LimitShare{
			Limit: limit.Text, Metric: limit.Metric, Declared: limit.Declared, Share: measured.ByLimit[k],
		})
	}
	return described
}

// meanObjective is NaN where it could not be measured.
func (s *stored) meanObjective(check plan.Check) float64 {
	result := usable[*coverage.Result](s.engine, check.Coverage)
	if result == nil || len(result.Objective) == 0 {
		return math.NaN()
	}
	return result.Objective[0]
}

// Fans implements Source.
func (s *stored) Fans(run int, ofNominal bool) ([]Fan, error) {
	check := s.run(run).Check
	if ofNominal {
		check = s.run(run).NominalCheck
	}
	if check.Fan == nil {
		return nil, nil
	}
	result, err := load[*coverage.Quantiles](s, check.Fan)
	if err != nil || result.Draws == 0 {
		return nil, err
	}
	bounds, err := s.bounds()
	if err != nil {
		return nil, err
	}
	levels := coverage.Levels(s.Robust().Confidence)
	quantiles := slices.Collect(slices.Chunk(result.Values, s.Grid.Steps+1))
	fans := make([]Fan, len(check.Courses))
	for i, course := range check.Courses {
		fans[i] = Fan{
			Limit: course.Limit, Uncertain: course.Uncertain, Bound: bounds[course.Limit].Eval(s.run(run).Point.Values),
			Draws: result.Draws, Levels: levels, Quantiles: quantiles[i*len(levels):][:len(levels)],
		}
	}
	return fans, nil
}
