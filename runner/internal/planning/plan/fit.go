package plan

import (
	"math"
	"slices"

	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/fit"
	"github.com/cordon-sim/cordon/runner/internal/steps/sampling"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// FirstFit is the number of an experiment's first fit.
const FirstFit = 0

// snap is how far past a whole number of steps or periods a time may be, and count as that number.
const snap = 1e-9

// A Fit is the calibration of one point.
type Fit struct {
	Number int
	// Point has the best values. Without a usable fit, the unknowns and all that follows from them are NaN.
	Point resolve.Point
	// Unknowns are the estimated parameters that the point does not hold, in natural order, and Priors theirs.
	Unknowns []string
	Priors   []sampling.Distribution
	// Fit yields a *fit.Result, and Predict *fit.Predictions for each observation's PredictedRows.
	Fit, Predict *execute.Node
	// Refusal, if not empty, says why nothing is run at the best values.
	Refusal string

	// guess is the point before the fit.
	guess resolve.Point
	// open means that the fit failed, or is still to compute.
	open bool
}

// fits plans the fit step of each point.
func (b *builder) fits(e *resolve.Experiment) []Fit {
	var fitted []optimize.Observation
	for _, observation := range e.Fit.Observations {
		if observation.Fitted > 0 {
			observation.Rows = observation.Rows[:observation.Fitted]
			fitted = append(fitted, observation.Observation)
		}
	}
	posed := b.pose(e, fitted)
	fits := make([]Fit, len(e.Points))
	for i, point := range e.Points {
		settings := &fit.Settings{Problem: posed.at(point), Draws: e.Fit.Draws}
		if settings.Draws > 0 {
			settings.Seed = e.Fit.Seed
		}
		unknowns := settings.Parameters
		for _, name := range unknowns.Names {
			position, _ := e.Position(name)
			settings.Guesses = append(settings.Guesses, point.Values[position])
		}
		fits[i] = Fit{
			Number: FirstFit + i, Unknowns: unknowns.Names, Priors: unknowns.Axes,
			Fit: b.add(settings, posed.system), guess: point,
		}
	}
	return fits
}

// predictions plans the predict step of each fit.
func (b *builder) predictions(p *Plan) {
	var observations []optimize.Observation
	var reported []int
	for _, observation := range p.Fit.Observations {
		reported = append(reported, len(observation.Rows))
		observation.Rows = withForecast(p.Experiment, observation)
		observations = append(observations, observation.Observation)
	}
	posed := b.pose(p.Experiment, observations)
	for i := range p.Fits {
		f := &p.Fits[i]
		f.Predict = b.add(&fit.Predict{Problem: posed.at(f.guess), Reported: reported}, posed.system, f.estimates())
	}
}

func (f *Fit) estimates() execute.Source {
	return execute.Source{Name: step.EstimatesInput, Parent: f.Fit, Output: fit.Estimates}
}

// A posing is what some observations need of an experiment, at any point.
type posing struct {
	experiment *resolve.Experiment
	problem    fit.Problem
	system     *system
	// wanted are the parameters of the system and of the noise.
	wanted []string
}

// pose cuts the grid and the model off at the last row, so that nothing later is in a key.
func (b *builder) pose(e *resolve.Experiment, observations []optimize.Observation) posing {
	p := posing{experiment: e, problem: fit.Problem{Grid: e.Grid, Observations: observations}}
	var expressions []string
	last := 0.0
	for _, observation := range observations {
		expressions = append(expressions, observation.Of)
		for _, row := range observation.Rows {
			last = max(last, row.At)
		}
		if spread, err := e.Formula(observation.Spread); err == nil {
			p.wanted = append(p.wanted, spread.Uses()...)
		}
	}
	p.problem.Grid.Steps = min(max(1, int(math.Ceil(last/e.Grid.Step-snap))), e.Grid.Steps)
	p.system = b.systems.observed(e, e.Time(p.problem.Grid.Steps), expressions)
	p.wanted = slices.Concat(p.wanted, p.system.names)
	return p
}

func (p posing) at(point resolve.Point) fit.Problem {
	problem := p.problem
	problem.Parameters = p.experiment.Vary(point, p.experiment.Priors(point), p.wanted, nil)
	return problem
}
