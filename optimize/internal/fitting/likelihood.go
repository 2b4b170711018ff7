// Package fitting calibrates a model to data: the best fit, its profile intervals, and the posterior.
//
// In reading order: likelihood.go is the density of the data; axis.go gives the search its coordinates, and
// worker.go its objective; search.go finds the best fit, and reframe.go suits the axes to it; profile.go finds the
// intervals, and rough.go tests them at kinks; tradeoffs.go finds what the data cannot tell apart;
// posterior.go samples, from mode.go and along ridge.go, and diagnostics.go judges that;
// fit.go puts those in order; predict.go says what could be reported.
//
// Invariants:
//   - A descent or a chain keeps one subdivision of the steps, which is checked where it ends.
//   - Work is cut into tasks that depend on their number alone, so that no result depends on the workers.
package fitting

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/noise"
)

// A Problem is an optimize.FitProblem that has been checked.
type Problem struct {
	// Observer yields the rows of each of Series in turn, and then the spreads of those that have one.
	Observer *model.Observer
	Series   []Series
	Unknowns []Unknown
	// Accuracy is relative to the largest value of a series. It is 0 for Euler's method.
	Accuracy float64
}

// A Series is the rows of one observation.
type Series struct {
	Name                  string
	Kind                  noise.Kind
	Times, Values, Trials []float64
}

// An Unknown is an optimize.Unknown.
type Unknown struct {
	Name            string
	Guess, Min, Max float64
	Prior           Prior
	Log             bool
}

// A Prior is an optimize.Prior.
type Prior interface {
	LogProb(x float64) float64
	ScoreInput(x float64) float64
	Quantile(p float64) float64
}

// A place says where the Observer writes a series: its rows from first up to end, and its spread, or -1.
type place struct{ first, end, spread int }

// layOut returns the place of each series, and how many values the Observer writes.
func (p Problem) layOut() (places []place, count int) {
	for _, series := range p.Series {
		places = append(places, place{first: count, end: count + len(series.Times), spread: -1})
		count += len(series.Times)
	}
	for i, series := range p.Series {
		if series.Kind.HasSpread() {
			places[i].spread = count
			count++
		}
	}
	return places, count
}

func (p place) spreadIn(values []float64) float64 {
	if p.spread < 0 {
		return 0
	}
	return values[p.spread]
}

// law is the distribution of a row, given what the Observer wrote.
func (s Series) law(at place, row int, values []float64) noise.Law {
	law := noise.Law{Kind: s.Kind, Value: values[at.first+row], Spread: at.spreadIn(values)}
	if s.Kind == noise.Binomial {
		law.Trials = s.Trials[row]
	}
	return law
}

// A likelihood serves one goroutine.
type likelihood struct {
	Problem
	places []place
	// noises is empty where the rows are only predicted.
	noises []*noise.Series
	// values is what the Observer last wrote. coarse and weights are as long.
	values, coarse, weights []float64
}

func newLikelihood(p Problem) (*likelihood, error) {
	places, count := p.layOut()
	l := &likelihood{
		Problem: p, places: places,
		values: make([]float64, count), coarse: make([]float64, count), weights: make([]float64, count),
	}
	for _, series := range p.Series {
		data, err := noise.NewSeries(series.Kind, series.Values, series.Trials)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", series.Name, err)
		}
		l.noises = append(l.noises, data)
	}
	return l, nil
}

// at returns the log-likelihood, or NaN. It writes its gradient by the unknowns, unless that is nil.
func (l *likelihood) at(gradient, x []float64, parts int) (total float64) {
	if !l.Observer.Forward(l.values, x, parts) {
		return math.NaN()
	}
	for i, at := range l.places[:len(l.noises)] {
		var slopes []float64
		if gradient != nil {
			slopes = l.weights[at.first:at.end]
		}
		value, bySpread := l.noises[i].LogLikelihood(slopes, l.values[at.first:at.end], at.spreadIn(l.values))
		total += value
		if at.spread >= 0 {
			l.weights[at.spread] = bySpread
		}
	}
	if !model.Finite(total) {
		return math.NaN()
	}
	if gradient != nil {
		l.Observer.Backward(gradient, l.weights)
		if slices.ContainsFunc(gradient, func(slope float64) bool { return !model.Finite(slope) }) {
			return math.NaN()
		}
	}
	return total
}

// logPriorDensity is what the posterior adds to the log-likelihood. It adds its slopes to gradient, unless that is nil.
func (l *likelihood) logPriorDensity(gradient, x []float64) (total float64) {
	for i, unknown := range l.Unknowns {
		if unknown.Prior == nil {
			continue
		}
		total += unknown.Prior.LogProb(x[i])
		if gradient != nil {
			gradient[i] += unknown.Prior.ScoreInput(x[i])
		}
	}
	return total
}

// A demand says how closely a subdivision must agree with a finer one.
type demand struct {
	// rows is relative to the largest value of their series, and logLikelihood is absolute.
	rows, logLikelihood float64
	// mostParts is where the search for such a subdivision ends.
	mostParts int
}

const (
	// roundingShare of a log-likelihood is lost to rounding, on any subdivision.
	roundingShare = 1e-9
	// Once the rows have agreed mostAgreements times, what is left in the log-likelihood is no error of the steps.
	mostAgreements = 6
)

// subdivide returns the first subdivision, from parts on, that meets a demand at x, or 0 if none does.
// The log-likelihood is that of the finer one.
func (l *likelihood) subdivide(x []float64, parts int, d demand) (enough int, value float64) {
	coarse := l.at(nil, x, parts)
	for agreements := 0; ; {
		finer := l.Observer.Finer(parts)
		if finer == parts && !math.IsNaN(coarse) {
			return parts, coarse
		}
		if finer == parts || parts > d.mostParts {
			return 0, math.NaN()
		}
		copy(l.coarse, l.values)
		fine := l.at(nil, x, finer)
		if change := math.Abs(fine - coarse); !math.IsNaN(change) && l.agrees(d.rows) {
			agreements++
			if change <= d.logLikelihood+roundingShare*math.Abs(fine) || agreements == mostAgreements {
				return parts, fine
			}
		}
		parts, coarse = finer, fine
	}
}

func (l *likelihood) agrees(tolerance float64) bool {
	for _, at := range l.places {
		size, difference := 0.0, 0.0
		for row := at.first; row < at.end; row++ {
			size = max(size, math.Abs(l.values[row]))
			difference = max(difference, math.Abs(l.values[row]-l.coarse[row]))
		}
		if !(difference <= tolerance*size) {
			return false
		}
	}
	return true
}
