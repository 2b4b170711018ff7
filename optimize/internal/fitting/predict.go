package fitting

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/optimize/internal/noise"
)

// A Prediction is an optimize.Prediction.
type Prediction struct{ Expected, Low, High, Residual, LogScore float64 }

const (
	// A band rests on bandDraws reports, for which its ends are good to about a twentieth of a standard deviation.
	// They come from at most bandRuns of the model, and from as many as keep under maxBandValues.
	bandDraws, bandRuns = 4000, 1000
	maxBandValues       = 20_000_000
	// bandError is relative to each series.
	bandError = 1e-3
)

// A forecast is what the Observer writes at some points.
type forecast struct {
	*likelihood
	parts int
}

func newForecast(p Problem) *forecast {
	places, count := p.layOut()
	l := &likelihood{Problem: p, places: places, values: make([]float64, count), coarse: make([]float64, count)}
	return &forecast{likelihood: l, parts: 1}
}

// Predict returns a prediction for each row of each series.
func Predict(ctx context.Context, p Problem, best, draws []float64) ([][]Prediction, error) {
	f := newForecast(p)
	centre := f.run(best, p.Accuracy/2, mostParts)
	if centre == nil {
		return nil, f.explain(ctx, best, "the best fit cannot be carried on to the last row")
	}
	runs, err := f.runDraws(ctx, draws, len(best))
	if err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(1, 1))
	all := make([][]Prediction, len(p.Series))
	laws := make([]noise.Law, len(runs))
	for s, series := range p.Series {
		for row, value := range series.Values {
			for i, values := range runs {
				laws[i] = series.law(f.places[s], row, values)
			}
			all[s] = append(all[s], predict(series.law(f.places[s], row, centre), laws, value, random))
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// run returns nil where the model has no value.
func (f *forecast) run(x []float64, accuracy float64, most int) []float64 {
	parts, _ := f.subdivide(x, f.parts, demand{rows: accuracy, logLikelihood: math.Inf(1), mostParts: most})
	if parts == 0 {
		return nil
	}
	f.parts = parts
	return slices.Clone(f.values)
}

// runDraws runs draws from all over the chains.
func (f *forecast) runDraws(ctx context.Context, draws []float64, size int) (runs [][]float64, err error) {
	if size == 0 {
		return nil, nil
	}
	total := len(draws) / size
	count := min(total, bandRuns, 1+maxBandValues/len(f.values))
	most := partsGrowth * f.parts
	f.parts = 1
	for i := range count {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		x := draws[i*total/count*size:][:size]
		values := f.run(x, bandError, most)
		if values == nil {
			return nil, f.explain(ctx, x, "a draw of the posterior cannot be carried on to the last row")
		}
		runs = append(runs, values)
	}
	return runs, nil
}

func predict(centre noise.Law, laws []noise.Law, observed float64, random *rand.Rand) Prediction {
	p := Prediction{Expected: centre.Expected(), Residual: math.NaN(), LogScore: math.NaN()}
	if !math.IsNaN(observed) {
		p.Residual, p.LogScore = centre.Residual(observed), centre.LogProb(observed)
	}
	if len(laws) == 0 {
		p.Low, p.High = centre.Quantile(tail), centre.Quantile(1-tail)
		return p
	}
	reports := make([]float64, bandDraws)
	for i := range reports {
		reports[i] = laws[i%len(laws)].Draw(random)
	}
	slices.Sort(reports)
	p.Low, p.High = reports[int(tail*bandDraws)], reports[int((1-tail)*bandDraws)-1]
	if !math.IsNaN(observed) {
		scores := reports[:len(laws)]
		for i, law := range laws {
			scores[i] = law.LogProb(observed)
		}
		p.LogScore = floats.LogSumExp(scores) - math.Log(float64(len(laws)))
	}
	return p
}
