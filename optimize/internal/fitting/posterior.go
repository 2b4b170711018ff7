package fitting

import (
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/optimize/internal/nuts"
)

// Chains is how many the posterior has.
const Chains = 4

const (
	// A posterior has converged within these.
	maxRHat, leastESS, maxDivergent = 1.01, 400, 0.01
	// The subdivision is checked at checkedDraws of each chain, and at its extremes.
	checkedDraws = 16
	// densityError there is far under what the draws can show.
	densityError = 0.02
	// extremeError is allowed at the outermost draws, which stand for next to no mass.
	extremeError = 0.1
	// Past hopelessRHat the chains are in different modes, which no longer run will mend.
	hopelessRHat = 1.5
	// No further effort is made once the chains have taken mostGradients for each draw.
	mostGradients = 400
	// A bent posterior stays a little bent in its tails. On one with 8 unknowns, the sampler's own acceptance
	// failed the diagnostics for two seeds of four, and bentAccept for none, at a sixth more gradients.
	bentAccept = 0.9
)

// An effort is one way to run the chains. Zeros take the sampler's defaults.
type effort struct {
	accept       float64
	warmup, thin int
}

// efforts are tried in turn until the diagnostics pass.
//
//nolint:mnd // the fields name them
var efforts = []effort{{}, {accept: 0.95, warmup: 1000, thin: 3}, {accept: 0.99, warmup: 2000, thin: 10}}

// A Posterior is an optimize.Posterior.
type Posterior struct {
	Draws     []float64
	Divergent float64
	Marginals []Marginal
}

// A Marginal is an optimize.Marginal.
type Marginal struct{ Mean, SD, Q025, Median, Q975, RHat, ESS float64 }

// A chain has its draws in the unknowns' own units.
type chain struct {
	nuts.Chain
	err error
	// parts is the subdivision that its draws need, or 0 if none is enough.
	parts int
	// likeliest is the draw that the best fit's objective rates highest.
	likeliest fix
}

// A sampler draws from the posterior.
type sampler struct {
	*team
	seed      uint64
	perChain  int
	parts     int
	modes     []mode
	gradients int
	stage     string
	jumps     bool
}

// sample returns the posterior and what is wrong with it, if anything, or else a better fit than the best.
func (t *team) sample(v survey, settings Settings) (p *Posterior, trouble string, better *fix, err error) {
	s := &sampler{
		team: t, stage: "sampling", seed: uint64(settings.Seed),
		perChain: (settings.Draws + Chains - 1) / Chains, jumps: v.jumps,
	}
	s.parts = t.lead().partsToSample(v)
	s.findModes(v)
	for attempt := 0; ; {
		chains := s.run(efforts[attempt])
		s.stage = "sampling again, with more care"
		needed := s.parts
		for _, c := range chains {
			if c.err != nil {
				return nil, "", nil, c.err
			}
			if c.likeliest.Value < v.best.Value-sameCost {
				return nil, "", &c.likeliest, nil
			}
			needed = max(needed, c.parts)
			s.gradients += c.Gradients
		}
		if needed > s.parts {
			s.parts = needed
			s.findModes(v)
			continue
		}
		p = summarise(chains, len(t.axes))
		trouble = s.diagnose(p, chains)
		attempt++
		if trouble == "" || attempt == len(efforts) || !s.isWorthMore(p) {
			return p, trouble, nil, nil
		}
	}
}

// findModes goes on until the subdivision is enough at the ends of the ridges.
// One that ends where the steps turn unstable would keep the chains from all that lies beyond.
func (s *sampler) findModes(v survey) {
	w, most := s.lead(), partsGrowth*partsGrowth*s.parts
	for used := 0; used < s.parts && s.parts <= most; {
		used, s.modes = s.parts, nil
		for _, optimum := range slices.Concat([]fix{v.best}, v.rivals[:min(len(v.rivals), Chains-1)]) {
			m := w.modeNear(optimum, used, v.jumps)
			s.modes, s.parts = append(s.modes, m), w.partsAlongRidge(m, s.parts)
		}
	}
}

func (s *sampler) isWorthMore(p *Posterior) bool {
	stuck := slices.ContainsFunc(p.Marginals, func(m Marginal) bool { return m.RHat > hopelessRHat })
	draws := Chains * s.perChain
	return draws >= leastESS && s.gradients < mostGradients*draws && (!stuck || len(s.modes) == 1)
}

func (s *sampler) run(e effort) []chain {
	var done atomic.Int64
	return each(s.team, "", Chains, func(w *worker, i int) (c chain) {
		m := s.modes[i%len(s.modes)]
		density := m.straighten(w.logDensity(s.parts))
		settings := m.settings(density, rand.New(rand.NewPCG(s.seed, uint64(Chains+i))))
		settings.Seed, settings.Draws = [2]uint64{s.seed, uint64(i)}, s.perChain
		settings.Warmup, settings.Thin, settings.Accept = e.warmup, e.thin, e.accept
		if len(m.ridges) > 0 {
			settings.Accept = max(e.accept, bentAccept)
		}
		settings.Progress = s.counter(&done, Chains*settings.Length())
		draw := nuts.Sample
		if s.jumps {
			draw = walkRandomly
		}
		c.Chain, c.err = draw(s.ctx, density, settings)
		if c.err != nil {
			return c
		}
		m.restore(c.Chain)
		w.finish(&c, s.parts)
		return c
	})
}

// counter returns a chain's Progress, which adds its transitions to those that all have done.
func (s *sampler) counter(done *atomic.Int64, total int) func(transitions int) {
	const stride = 32
	counted := 0
	return func(transitions int) {
		if transitions >= counted+stride {
			s.report(s.stage, float64(done.Add(int64(transitions-counted)))/float64(total))
			counted = transitions
		}
	}
}

// finish turns the draws into the unknowns' own units, and checks the subdivision.
func (w *worker) finish(c *chain, parts int) {
	size := len(w.axes)
	bends := make([]float64, size)
	draw := func(i int) []float64 { return c.Draws[i*size:][:size] }
	walled := w.partsPastExtremes(c.Chain, parts)
	costs := make([]float64, len(c.LogDensities))
	for i, density := range c.LogDensities {
		costs[i] = w.unfoldAll(draw(i), bends) - density
		copy(draw(i), w.x)
	}
	d := w.samplingDemand(parts)
	c.likeliest = w.measure(w.coordinatesOf(draw(floats.MinIdx(costs))), parts, d)
	c.parts = walled
	check := func(i int) {
		if c.parts > 0 {
			c.parts, _ = w.subdivide(draw(i), c.parts, d)
		}
	}
	for k := range checkedDraws {
		check(k * len(costs) / checkedDraws)
	}
	d = w.extremeDemand(parts)
	for unknown := range size {
		values := column(c.Draws, size, unknown)
		check(floats.MinIdx(values))
		check(floats.MaxIdx(values))
	}
}
