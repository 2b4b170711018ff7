package nuts

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestDrawsHaveTheKnownMoments(t *testing.T) {
	for _, k := range []known{
		badlyScaled,
		badlyScaled.from("no first metric", nil),
		badlyScaled.from("an indefinite first metric", []float64{1e-8, 1, 0, 1, 1, 0, 0, 0, -5}),
		badlyScaled.from("a far too narrow first metric", []float64{1e-20, 0, 0, 0, 1e-20, 0, 0, 0, 1e-20}),
		chained("twenty coordinates", 0.9, slices.Repeat([]float64{1, 50}, 10)...).from("twenty coordinates", nil),
		skewed, bounded, heavyTailed, curved, walled,
	} {
		t.Run(k.name, func(t *testing.T) {
			draws, total := k.run(t, Settings{Draws: 5000})
			for i, chains := range draws {
				ess, all := BulkESS(chains), slices.Concat(chains...)
				if rhat := RHat(chains); !(rhat < 1.01 && ess > 1000) {
					t.Errorf("quantity %d: R-hat %g, ESS %g", i, rhat, ess)
				}
				mean, sd := stat.MeanStdDev(all, nil)
				if math.Abs(mean-k.means[i]) > 4*k.sds[i]/math.Sqrt(ess) || math.Abs(sd/k.sds[i]-1) > 0.07 {
					t.Errorf("quantity %d: mean %g and sd %g, want %g and %g", i, mean, sd, k.means[i], k.sds[i])
				}
			}
			if often := total.Divergent > total.Transitions/100; often != (k.name == walled.name) || total.Saturated > 0 {
				t.Errorf("%d divergent and %d saturated transitions", total.Divergent, total.Saturated)
			}
		})
	}
}

// A fault in the choice of states shows most at long steps, where their weights differ widely.
func TestLongStepsLeaveNoBias(t *testing.T) {
	draws, _ := chained("", 0.5, 1, 1).run(t, Settings{Draws: 100000, Accept: 0.5})
	for i, chains := range draws {
		if mean, sd := stat.MeanStdDev(slices.Concat(chains...), nil); math.Abs(mean-3) > 0.01 || math.Abs(sd-1) > 0.007 {
			t.Errorf("coordinate %d: mean %g and sd %g, want 3 and 1", i, mean, sd)
		}
	}
}

func TestANormalTargetCostsFewGradients(t *testing.T) {
	draws, total := badlyScaled.run(t, Settings{})
	if each := float64(total.Gradients) / BulkESS(draws[0]); each > 4 {
		t.Errorf("%.1f gradients for an effective draw", each)
	}
}

func TestAChainFindsTheMassFromFarAway(t *testing.T) {
	k := chained("", 0.9, 1, 1)
	k.start = []float64{1000, -1000}
	draws, _ := k.run(t, Settings{})
	if mean, sd := stat.MeanStdDev(slices.Concat(draws[0]...), nil); math.Abs(mean-3) > 0.1 || math.Abs(sd-1) > 0.1 {
		t.Errorf("mean %g and sd %g, want 3 and 1", mean, sd)
	}
}

func TestAFunnelShowsInDivergences(t *testing.T) {
	if _, total := (known{target: funnel, start: []float64{0, 1, 1}}).run(t, Settings{}); total.Divergent < 10 {
		t.Errorf("%d divergent transitions", total.Divergent)
	}
}

func TestTheSeedDecidesTheChain(t *testing.T) {
	sample := func(settings Settings) Chain {
		settings.Start = skewed.start
		chain, err := Sample(t.Context(), skewed.target, settings)
		if err != nil {
			t.Fatal(err)
		}
		return chain
	}
	whole := sample(Settings{Draws: 30})
	if !reflect.DeepEqual(whole, sample(Settings{Draws: 30})) || reflect.DeepEqual(whole, sample(Settings{Draws: 30, Seed: [2]uint64{1}})) {
		t.Error("chains are to be equal just if their seeds are")
	}
	done := 0
	settings := Settings{Start: skewed.start, Draws: 10, Thin: 3, Progress: func(transitions int) { done = transitions }}
	thinned := sample(settings)
	if thinned.Transitions != 30 || len(thinned.Draws) != 30 || done != settings.Length() {
		t.Fatalf("%d transitions, %d numbers, progress up to %d", thinned.Transitions, len(thinned.Draws), done)
	}
	for i, logDensity := range thinned.LogDensities {
		x := thinned.Draws[3*i : 3*i+3]
		if !slices.Equal(x, whole.Draws[9*i+6:9*i+9]) || logDensity != skewed.target(make([]float64, 3), x) {
			t.Errorf("draw %d is %v, with the log density %g", i, x, logDensity)
		}
	}
}

func TestHopelessTargetsCostABoundedEffort(t *testing.T) {
	for name, target := range map[string]Target{
		"a plain": func(_, _ []float64) float64 { return 0 },
		"a slope": func(gradient, x []float64) float64 { gradient[0] = 1; return x[0] },
		"a point": func(_, x []float64) float64 { return math.Log(1 - math.Ceil(math.Abs(x[0]))) },
	} {
		for _, warmup := range []int{1, 12, 0} {
			settings := Settings{Start: []float64{0, 0}, Warmup: warmup, Draws: 20, MaxDepth: 4}
			chain, err := Sample(t.Context(), target, settings)
			if err != nil || chain.Gradients > 16*settings.Length()+1000 || chain.Divergent+chain.Saturated == 0 {
				t.Errorf("%s: %v after %d gradients, %d divergent, %d saturated", name, err, chain.Gradients, chain.Divergent, chain.Saturated)
			}
		}
	}
}

func TestWhatCannotBeSampledIsAnError(t *testing.T) {
	start := walled.start
	for _, settings := range []Settings{{}, {Start: []float64{-1, 0}}, {Start: start, Covariance: []float64{1}}, {Start: start, Thin: -1}, {Start: start, Accept: 1}} {
		if _, err := Sample(t.Context(), walled.target, settings); err == nil {
			t.Errorf("no error for %+v", settings)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Sample(ctx, walled.target, Settings{Start: start, Progress: func(int) { cancel() }}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestATransitionAllocatesNothing(t *testing.T) {
	s, err := newSampler(skewed.target, Settings{Start: skewed.start}.withDefaults())
	if err != nil {
		t.Fatal(err)
	}
	s.stepSize = 0.1
	if n := testing.AllocsPerRun(50, func() { s.transition() }); n > 0 {
		t.Errorf("%g allocations", n)
	}
}

func BenchmarkSample(b *testing.B) {
	gradients := 0
	for b.Loop() {
		_, total := badlyScaled.run(b, Settings{})
		gradients += total.Gradients
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(gradients), "ns/gradient")
}
