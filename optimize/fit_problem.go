package optimize

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/fitting"
	"github.com/cordon-sim/cordon/optimize/internal/noise"
)

// A FitProblem is a model without rules, and the data that it is to explain.
// The model's past sets the controls, and is carried on for as long as there are rows.
type FitProblem struct {
	Model *model.Model
	// Grid must reach the last row.
	Grid     model.Grid
	Unknowns []Unknown
	// Parameters defines all the others that the model or the observations use: each by a number,
	// or by a formula over parameters, which then follows the unknowns.
	Parameters   map[string]string
	Observations []Observation
}

// An Unknown is a parameter to estimate.
type Unknown struct {
	Name string
	// Guess is one first guess among many. It may be NaN.
	Guess float64
	// Min and Max bound it, and may be infinite if there is a Prior.
	Min, Max float64
	// Prior, unless nil, weighs the values within the bounds. Without one they only bound the best fit, and
	// the posterior takes them as uniform or, with Log, as uniform in the logarithm.
	Prior Prior
	Log   bool
}

// A Prior is a distribution. Its methods are named as in gonum's distuv.
type Prior interface {
	// LogProb is the logarithm of the density, up to a constant, and ScoreInput its derivative.
	LogProb(x float64) float64
	ScoreInput(x float64) float64
	Quantile(p float64) float64
}

// An Observation is a series of reported values of one quantity.
type Observation struct {
	// Name is for messages.
	Name string `json:"name,omitempty"`
	// Of is an expression, as for a term. A row has its value at the row's time, or its Integral over the row's period.
	Of       string `json:"of"`
	Integral bool   `json:"integral,omitempty"`
	Noise    Noise  `json:"noise"`
	// Spread is a formula over parameters: the size of NegativeBinomial, or the sd of Normal and LogNormal.
	Spread string `json:"spread,omitempty"`
	Rows   []Row  `json:"rows"`
}

// Noise says how reported values scatter around the model's value m.
type Noise string

// The values of Noise.
const (
	Poisson Noise = "poisson"
	// NegativeBinomial has the variance m + m²/size.
	NegativeBinomial Noise = "negative_binomial"
	Normal           Noise = "normal"
	// LogNormal has m as its median, and the sd is that of the logarithm.
	LogNormal Noise = "lognormal"
	// Binomial has m as the probability of each of a row's trials.
	Binomial Noise = "binomial"
)

// A Row is one reported value. Its times need not lie on the grid.
type Row struct {
	// From is where the period of an integral starts, and At where it ends.
	From   float64 `json:"from,omitempty"`
	At     float64 `json:"at"`
	Value  float64 `json:"value"`
	Trials float64 `json:"trials,omitempty"`
}

func (p FitProblem) checkUnknowns() error {
	seen := map[string]bool{}
	for _, u := range p.Unknowns {
		switch {
		case seen[u.Name]:
			return fmt.Errorf("%s is unknown twice", u.Name)
		case !(u.Min < u.Max):
			return fmt.Errorf("the min of %s, %g, is not below its max, %g", u.Name, u.Min, u.Max)
		case u.Prior == nil && !model.Finite(u.Max-u.Min):
			return fmt.Errorf("%s needs a prior, or a finite min and max", u.Name)
		case u.Prior == nil && u.Log && u.Min <= 0:
			return fmt.Errorf("%s is on a log scale, so its min must be positive", u.Name)
		}
		seen[u.Name] = true
	}
	return nil
}

// pose compiles the problem. The caller closes its Observer, which is open if levels are yet to be given.
func (p FitProblem) pose(open bool) (posed fitting.Problem, err error) {
	observing := model.Observing{Grid: p.Grid, Parameters: p.Parameters, Open: open}
	posed.Accuracy = p.Grid.Accuracy
	for _, u := range p.Unknowns {
		observing.Unknowns = append(observing.Unknowns, u.Name)
		posed.Unknowns = append(posed.Unknowns,
			fitting.Unknown{Name: u.Name, Guess: u.Guess, Min: u.Min, Max: u.Max, Prior: u.Prior, Log: u.Log})
	}
	rows := 0
	for i, o := range p.Observations {
		series, quantity := o.split(i)
		posed.Series = append(posed.Series, series)
		observing.Quantities = append(observing.Quantities, quantity)
		if series.Kind.HasSpread() {
			observing.Formulas = append(observing.Formulas, o.Spread)
		}
		rows += len(o.Rows)
	}
	if rows == 0 {
		return posed, errors.New("there is no row of data")
	}
	posed.Observer, err = p.Model.NewObserver(observing)
	return posed, err
}

// split parts what was reported from what the model is to say of it.
func (o Observation) split(index int) (fitting.Series, model.Quantity) {
	series := fitting.Series{Name: cmp.Or(o.Name, "observation "+strconv.Itoa(index+1)), Kind: noise.Kind(o.Noise)}
	quantity := model.Quantity{Of: o.Of, Integral: o.Integral}
	for _, row := range o.Rows {
		series.Times, series.Values = append(series.Times, row.At), append(series.Values, row.Value)
		if o.Noise == Binomial {
			series.Trials = append(series.Trials, row.Trials)
		}
		if o.Integral {
			quantity.From = append(quantity.From, row.From)
		}
	}
	quantity.At = series.Times
	return series, quantity
}
