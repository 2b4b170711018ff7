package fitting

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
)

// Settings are optimize.FitSettings.
type Settings struct {
	Draws    int
	Seed     int64
	Workers  int
	Progress func(stage string, share float64)
}

// A Result is an optimize.FitResult.
type Result struct {
	// Trouble is empty if the fit has converged.
	Trouble       string
	LogLikelihood float64
	Estimates     []Estimate
	TradeOffs     [][]int
	Rivals        []Rival
	Posterior     *Posterior
}

// A Rival is an optimize.Rival.
type Rival struct {
	Values []float64
	Drop   float64
}

// maxRestarts bounds how often a profile or a chain may overturn the best fit.
const maxRestarts = 20

// Fit finds the best fit and its intervals and, if asked, samples the posterior.
func Fit(ctx context.Context, p Problem, settings Settings) (Result, error) {
	t, err := newTeam(ctx, p, settings)
	if err != nil {
		return Result{}, err
	}
	defer t.close()
	s := newSearch(t)
	s.run(s.guess())
	for range maxRestarts {
		s.reframe()
		result, better, err := s.conclude(settings)
		if better == nil || ctx.Err() != nil {
			return result, cmp.Or(ctx.Err(), err)
		}
		s.restartFrom(*better)
	}
	return Result{}, errors.New("each look around the best fit finds a better one, so the likelihood is too rough to " +
		"fit; narrow the ranges, or smooth the jumps that depend on what is estimated")
}

func (s *search) restartFrom(better fix) {
	s.optima = slices.Insert(s.optima, 0, better)
	slices.SortStableFunc(s.optima, byCost)
	s.descendFrom([]fix{better})
	s.scanWhileGaining()
}

// conclude returns the result of the search, unless it meets a better fit on the way.
func (s *search) conclude(settings Settings) (result Result, better *fix, err error) {
	w := s.lead()
	if len(s.optima) == 0 {
		return result, nil, w.explain(s.ctx, s.valuesAt(s.guess()),
			"the model has no value at any point that was tried within the ranges")
	}
	best := s.best()
	if best.Gradient == nil {
		return result, nil, w.explain(s.ctx, s.valuesAt(s.optima[0].X),
			"the model cannot be integrated accurately around the best fit")
	}
	x := s.valuesAt(best.X)
	if err := w.Observer.Diagnose(s.ctx, x); err != nil {
		return result, nil, fmt.Errorf("at the best fit, %s: %w", w.describe(x), err)
	}
	v, better := s.survey(best)
	if better != nil {
		return result, better, nil
	}
	result = w.describeSurvey(v)
	if settings.Draws > 0 && len(x) == 0 {
		result.Posterior = &Posterior{}
	} else if settings.Draws > 0 {
		var trouble string
		result.Posterior, trouble, better, err = s.sample(v, settings)
		result.Trouble = cmp.Or(result.Trouble, trouble)
	}
	return result, better, err
}

func (w *worker) describeSurvey(v survey) (result Result) {
	for unknown := range w.axes {
		result.Estimates = append(result.Estimates, w.estimate(v, unknown))
	}
	if len(w.axes) > 1 {
		result.TradeOffs = w.tradeOffs(v, result.Estimates)
	}
	for _, rival := range v.rivals {
		if drop := rival.Value - v.best.Value; drop < criticalDrop {
			result.Rivals = append(result.Rivals, Rival{Values: w.valuesAt(rival.X), Drop: max(drop, 0)})
		}
	}
	result.LogLikelihood = w.at(nil, w.valuesAt(v.best.X), w.Observer.Finer(v.best.parts))
	result.Trouble = cmp.Or(w.floored(), w.unfinished(v))
	return result
}

// floored names a row that the values last computed rule out.
func (w *worker) floored() string {
	for i, at := range w.places {
		if row := w.noises[i].Floored(w.values[at.first:at.end]); row >= 0 {
			series := w.Series[i]
			return fmt.Sprintf("even the best fit rules out the %g that %s has at time %.6g, "+
				"where the model gives %.3g; "+
				"let the model start earlier or estimate its initial values, or leave the row out",
				series.Values[row], series.Name, series.Times[row], w.values[at.first+row])
		}
	}
	return ""
}

// unfinished says which descent or profile did not come to its end.
func (w *worker) unfinished(v survey) string {
	beyond := w.pastBound(v.best)
	if v.best.Beyond != nil {
		beyond = w.valuesAt(v.best.Beyond)
	}
	if beyond != nil {
		return w.explain(w.ctx, beyond, "the best fit lies at the edge of where the model has a value").Error() +
			"; narrow the ranges to where it has"
	}
	if !v.best.Converged {
		return "the best fit was still improving when the search had to stop; " +
			"narrow the ranges, or estimate fewer parameters"
	}
	for unknown, sides := range v.intervals {
		if sides[0].lost || sides[1].lost {
			return fmt.Sprintf("the profile of %s could not be followed to its end; narrow the ranges, "+
				"or estimate fewer parameters", w.axes[unknown].Name)
		}
	}
	return ""
}
