package resolve

import (
	"fmt"
	"maps"
	"math"

	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/words"
	"github.com/cordon-sim/cordon/schema"
)

// The numbers of draws of a confidence. Each is for the solver, and again for measuring its answer.
const (
	usualSamples = 1 << 13
	mostSamples  = 1 << 17
	// mostSampleCells bounds draws × uncertain parameters, which are held in memory.
	mostSampleCells = 1 << 24
	// wantedBeyond and leastBeyond are how many lie beyond the quantile.
	wantedBeyond = 200
	leastBeyond  = 10
)

// Confident reports whether the limits are to hold with a stated confidence.
func (e *Experiment) Confident() bool { return e.Robust() != nil && e.Robust().Confidence > 0 }

// Doubted returns the parameters that a confidence is over, at a point, as Uncertain does for a study.
func (e *Experiment) Doubted(point Point) map[string]schema.Range {
	ranges := map[string]schema.Range{}
	maps.Copy(ranges, e.Robust().Ranges)
	if e.Robust().Posterior {
		maps.Copy(ranges, e.Priors(point))
	}
	return ranges
}

// Confidence is that of a step at a point, whose model has the wanted parameters. Borrowed is as for Vary.
func (e *Experiment) Confidence(point Point, wanted []string, borrowed map[string]float64) *solve.Confidence {
	c := &solve.Confidence{Share: e.Robust().Confidence, Variation: e.Vary(point, e.Doubted(point), wanted, borrowed)}
	if e.Robust().Posterior {
		c.Drawn = words.Sorted(e.Priors(point))
	}
	if len(c.Drawn) == 0 {
		c.Samples = e.rangeSamples()
	}
	return c
}

func (e *Experiment) rangeSamples() int {
	most := min(mostSamples, mostSampleCells/max(1, len(e.Robust().Ranges)))
	return int(min(max(usualSamples, drawsFor(e.Robust().Confidence, wantedBeyond)), float64(most)))
}

// drawsFor is how many draws leave some on the rarer side of a confidence.
func drawsFor(confidence, beyond float64) float64 {
	const rounding = 1e-9 // 1 - 0.9 is a little under 0.1
	return math.Ceil(beyond / min(confidence, 1-confidence) * (1 - rounding))
}

func (s *scope) vetRobust(at path) {
	robust := s.Robust()
	s.vetRanges(robust.Ranges, at.to("ranges"), !s.Confident())
	if !s.Confident() || robust.Posterior && !s.vetRobustPosterior(at) {
		return
	}
	needed, draws := drawsFor(robust.Confidence, leastBeyond), float64(s.rangeSamples())
	tooFew := func(needed, draws float64, source string) string {
		return fmt.Sprintf("a confidence of %s needs at least %s draws to be told from chance, and %s %s",
			words.Number(robust.Confidence), words.Grouped(needed), source, words.Grouped(draws))
	}
	if robust.Posterior {
		draws = float64(s.Spec.Fit.Draws / 2)
	}
	switch {
	case draws >= needed:
		const hint = "a confidence is measured for every run: ask for fewer strategies or sweep points"
		s.spend(&s.used.samples, draws*float64(s.Runs()), maxSamples, "samples", at.to("confidence"), hint)
	case robust.Posterior:
		const chains = 4
		total := math.Ceil(2*needed/chains) * chains
		s.report(at.to("confidence"), tooFew(total, float64(s.Spec.Fit.Draws), "the posterior has"),
			fmt.Sprintf("set fit: posterior: draws: %.0f, or better %.0f; or ask for a confidence nearer to 0.5",
				total, total*wantedBeyond/leastBeyond/2))
	default:
		s.report(at.to("confidence"), tooFew(needed, draws, "Cordon takes at most"),
			"ask for a confidence nearer to 0.5; or leave it out, for limits that hold everywhere in bounded ranges")
	}
}

func (s *scope) vetRobustPosterior(at path) bool {
	fit := s.Spec.Fit
	switch {
	case s.faulty("fit"):
		return false
	case fit == nil:
		s.reportName(at.to("posterior"), "the confidence is over the posterior, but nothing is fitted",
			"give the experiment a fit, with posterior: {}; or give ranges in its place")
		return false
	case fit.Draws == 0:
		s.reportName(at.to("posterior"), "the confidence is over the posterior, which the fit does not sample",
			"add fit: posterior: {}")
		return false
	}
	for _, name := range words.Sorted(s.Robust().Ranges) {
		if has(fit.Estimate, name) {
			s.reportName(at.to("ranges", name), fmt.Sprintf("%q is estimated, so the posterior gives its values", name),
				"remove this range, or leave posterior out")
		}
	}
	return true
}
