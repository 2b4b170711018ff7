package results

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/steps/fit"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// FitOf is the Number of a run's fit, and NaN where nothing is fitted.
func (r *Results) FitOf(run *reports.Run) float64 {
	if r.Report.Fitting == nil {
		return math.NaN()
	}
	return float64((run.Number - plan.FirstRun) / len(r.Plan.Strategies))
}

// RunOf is the first run that uses a fit.
func (r *Results) RunOf(of *reports.Fit) *reports.Run { return &r.Report.Runs[of.Run-plan.FirstRun] }

// MarginalValues are in the order of query.MarginalColumns.
func MarginalValues(m reports.Marginal) []float64 {
	return []float64{m.Mean, m.SD, m.Q025, m.Median, m.Q975, m.RHat, m.ESS}
}

// FittedFlag is the column "fitted" of a prediction.
func FittedFlag(p reports.Prediction) float64 {
	if p.Fitted {
		return 1
	}
	return 0
}

// gatherFits has a fit for each point. Those that came out the same share their memory.
func (s *stored) gatherFits(report *reports.Experiment) *reports.Fitting {
	if s.Fit == nil {
		return nil
	}
	fitting := describeFit(s.Experiment, report)
	originals, twins := map[cache.Hash]int{}, map[[2]cache.Hash]int{}
	for i := range s.Fits {
		planned := &s.Fits[i]
		found := s.gatherFit(planned)
		if fitted := s.engine.Outcome(planned.Fit); fitted.Usable() {
			found.Original = firstWith(originals, fitted.Hash, found.Number)
			// The same numbers may be those of other unknowns.
			if !slices.Equal(planned.Unknowns, s.Fits[found.Original].Unknowns) {
				found.Original = found.Number
			}
			if predicted := s.engine.Outcome(planned.Predict); predicted.Usable() {
				found.Twin = firstWith(twins, [2]cache.Hash{fitted.Hash, predicted.Hash}, found.Number)
			}
		}
		if found.Twin == found.Number {
			found.Series = s.compare(planned)
		} else {
			found.Series = fitting.Fits[found.Twin].Series
		}
		fitting.Fits = append(fitting.Fits, found)
	}
	return fitting
}

func firstWith[K comparable](firsts map[K]int, key K, number int) int {
	if _, met := firsts[key]; !met {
		firsts[key] = number
	}
	return firsts[key]
}

func (s *stored) gatherFit(planned *plan.Fit) reports.Fit {
	verdict := s.engine.Outcome(planned.Fit).Verdict
	found := reports.Fit{
		Number: planned.Number, Run: plan.FirstRun + planned.Number*len(s.Strategies),
		Original: planned.Number, Twin: planned.Number, Status: verdict.Status, Reason: verdict.Reason,
		LogLikelihood: math.NaN(), AIC: math.NaN(),
	}
	for _, observation := range s.Fit.Observations {
		found.Rows += observation.Fitted
	}
	for _, name := range s.Parameters {
		if _, asked := s.Fit.Estimate[name]; asked && !slices.Contains(planned.Unknowns, name) {
			found.Held = append(found.Held, name)
		}
	}
	if result := usable[*fit.Result](s.engine, planned.Fit); result != nil {
		addEstimates(&found, result.Fitted(), planned.Unknowns)
		found.Draws = drawsIn(s.Fit.Draws, result.Chains)
	}
	if found.Status == step.OK {
		found.Reason = ""
	}
	return found
}

// drawsIn rounds the draws that were asked for up, to fill the chains.
func drawsIn(asked, chains int) int {
	if chains == 0 {
		return 0
	}
	return (asked + chains - 1) / chains * chains
}

func addEstimates(to *reports.Fit, found optimize.FitResult, unknowns []string) {
	named := func(indices []int) (names []string) {
		for _, i := range indices {
			names = append(names, unknowns[i])
		}
		return names
	}
	to.LogLikelihood = found.LogLikelihood
	to.AIC = 2 * (float64(len(unknowns)) - found.LogLikelihood)
	for i, e := range found.Estimates {
		null := math.NaN()
		estimate := reports.Estimate{
			Parameter: unknowns[i], Value: e.Value, Low: e.Low, High: e.High, OnBound: e.OnBound,
			HeldBy: named(e.HeldBy),
			Posterior: reports.Marginal{
				Mean: null, SD: null, Q025: null, Median: null, Q975: null, RHat: null, ESS: null,
			},
		}
		for _, point := range e.Profile {
			estimate.ProfileValues = append(estimate.ProfileValues, point.Value)
			estimate.ProfileDrops = append(estimate.ProfileDrops, point.Drop)
		}
		if found.Posterior != nil {
			estimate.Posterior = reports.Marginal(found.Posterior.Marginals[i])
		}
		to.Estimates = append(to.Estimates, estimate)
	}
	for _, set := range found.TradeOffs {
		to.TradeOffs = append(to.TradeOffs, named(set))
	}
	for _, rival := range found.Rivals {
		to.Rivals = append(to.Rivals, reports.Rival(rival))
	}
	if found.Posterior != nil {
		to.Divergent = found.Posterior.Divergent
	}
}

// compare sets each row beside its prediction.
func (s *stored) compare(planned *plan.Fit) (series []reports.Comparison) {
	result := usable[*fit.Predictions](s.engine, planned.Predict)
	if result == nil {
		return nil
	}
	asked := planned.Predict.Settings.(*fit.Predict)
	for i, predictions := range result.Rows() {
		var c reports.Comparison
		fitted, reported := s.Fit.Observations[i].Fitted, asked.Reported[i]
		for k, row := range fit.Blank(asked.Observations[i].Rows, reported) {
			p := predictions[k]
			c.Rows = append(c.Rows, reports.Prediction{
				Time: row.At, Observed: row.Value, Expected: p.Expected, Low: p.Low, High: p.High,
				Residual: p.Residual, LogScore: p.LogScore, Fitted: k < fitted,
			})
		}
		c.Fitted, c.Later = score(c.Rows[:fitted]), score(c.Rows[fitted:reported])
		series = append(series, c)
	}
	return series
}

// score leaves out the rows at which the model has no value.
func score(rows []reports.Prediction) reports.Score {
	var s reports.Score
	var errors []float64
	for _, p := range rows {
		if !model.Finite(p.Expected) {
			continue
		}
		s.Rows++
		if p.Low <= p.Observed && p.Observed <= p.High {
			s.Inside++
		}
		s.LogScore += p.LogScore
		errors = append(errors, math.Abs(p.Observed-p.Expected))
	}
	if s.Rows == 0 {
		return reports.Score{Error: math.NaN(), LogScore: math.NaN()}
	}
	slices.Sort(errors)
	s.Error = (errors[(s.Rows-1)/2] + errors[s.Rows/2]) / 2
	s.LogScore /= float64(s.Rows)
	return s
}

// Draws are those of one fit's posterior.
type Draws struct {
	// Values has a row for each of Count draws, chain after chain, in the order of the fit's Estimates.
	Values        []float64
	Count, Chains int
	// Follow sets all the parameters from one row.
	Follow func(parameters, row []float64)
}

// Row returns one draw.
func (d Draws) Row(i int) []float64 {
	width := len(d.Values) / d.Count
	return d.Values[i*width : (i+1)*width]
}

// Place gives the chain of a draw, and its number there. Both count from 0.
func (d Draws) Place(i int) (chain, draw int) {
	length := d.Count / d.Chains
	return i / length, i % length
}

// Posterior implements Source.
func (s *stored) Posterior(number int) (Draws, error) {
	planned := &s.Fits[number]
	result, err := load[*fit.Result](s, planned.Fit)
	if err != nil {
		return Draws{}, err
	}
	posterior := result.Fitted().Posterior
	if posterior == nil || len(posterior.Draws) == 0 {
		return Draws{}, Missing("the fit has no draws of the posterior")
	}
	ranges := s.Priors(planned.Point)
	follow, err := s.Vary(planned.Point, ranges, s.Parameters, nil).Follow(s.Parameters)
	return Draws{
		Values: posterior.Draws, Count: len(posterior.Draws) / len(ranges), Chains: posterior.Chains, Follow: follow,
	}, err
}
