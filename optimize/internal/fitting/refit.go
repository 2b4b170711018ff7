package fitting

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/cordon-sim/cordon/optimize/internal/noise"
)

// Refit returns the best fit alone, by a descent from some values of the unknowns.
// It searches the whole of the ranges too if that is asked for, or if that leads nowhere.
func Refit(ctx context.Context, p Problem, start []float64, searchAll bool) ([]float64, error) {
	t, err := newTeam(ctx, p, Settings{})
	if err != nil {
		return nil, err
	}
	defer t.close()
	s := newSearch(t)
	s.descendFrom([]fix{t.lead().measure(t.coordinatesOf(start), 1, s.screening)})
	if searchAll || len(s.optima) == 0 {
		s.run(s.guess())
	}
	s.reframe()
	if len(s.optima) == 0 || ctx.Err() != nil {
		return nil, cmp.Or(ctx.Err(), errors.New("the model has no value at any point that the fit tried"))
	}
	best := s.polish(t.lead(), s.optima[0])
	if !best.exists() {
		best = s.optima[0]
	}
	return t.valuesAt(best.X), ctx.Err()
}

// Report draws the rows of each series around the model's values at x. A row's luck depends on the seed and
// on its place alone, so that it is reported alike however many rows there are.
func Report(p Problem, x []float64, seed [2]uint64) ([][]float64, error) {
	f := newForecast(p)
	values := f.run(x, p.Accuracy/2, mostParts)
	if values == nil {
		return nil, errors.New("what is observed has no value in this world")
	}
	reports := make([][]float64, len(p.Series))
	for s, series := range p.Series {
		for row := range series.Times {
			report := series.law(f.places[s], row, values).Draw(stream(seed[0], seed[1], uint64(s), uint64(row)))
			if series.Kind == noise.LogNormal {
				report = max(report, math.SmallestNonzeroFloat32)
			}
			reports[s] = append(reports[s], report)
		}
	}
	return reports, nil
}

// stream takes four words. Streams of ChaCha8 are independent even where their keys are neighbours.
func stream(words ...uint64) *rand.Rand {
	var key []byte
	for _, word := range words {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return rand.New(rand.NewChaCha8([32]byte(key)))
}
