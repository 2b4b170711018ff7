package fitting

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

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

func (w *worker) samplingDemand(parts int) demand {
	return demand{rows: screeningError, logLikelihood: densityError, mostParts: partsGrowth * parts}
}

// partsToSample is the least that is enough at the ends of all intervals, with room to spare, as draws go further.
// Each step counts in a sampler, so the subdivision grows by less than doubling.
func (w *worker) partsToSample(v survey) (parts int) {
	const spare = 4
	points := []fix{v.best}
	for _, sides := range v.intervals {
		for _, p := range sides {
			points = append(points, p.outermost())
		}
	}
	finest := slices.MaxFunc(points, func(a, b fix) int { return cmp.Compare(a.parts, b.parts) }).parts
	for parts = 1; parts < finest; parts += (parts + 1) / 2 {
		d := demand{rows: screeningError, logLikelihood: densityError / spare, mostParts: parts}
		if !slices.ContainsFunc(points, func(f fix) bool { return !w.measure(f.X, parts, d).exists() }) {
			break
		}
	}
	return min(parts, finest)
}

// partsAlongRidge raises a subdivision to what a mode's first ridge needs, a knot past its ends.
// Draws get there, and would otherwise have to be made again.
func (w *worker) partsAlongRidge(m mode, parts int) int {
	if len(m.ridges) == 0 {
		return parts
	}
	knots, bends := m.ridges[0].values, make([]float64, len(w.axes))
	for _, end := range [][2]int{{0, 1}, {len(knots) - 1, len(knots) - 2}} {
		past := floats.SubTo(make([]float64, len(knots[0])), knots[end[0]], knots[end[1]])
		floats.Add(past, knots[end[0]])
		w.unfoldAll(past, bends)
		needed, _ := w.subdivide(slices.Clone(w.x), parts, w.samplingDemand(parts))
		parts = max(parts, needed)
	}
	return parts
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
	var checked []int
	for k := range checkedDraws {
		checked = append(checked, k*len(costs)/checkedDraws)
	}
	for unknown := range size {
		values := column(c.Draws, size, unknown)
		checked = append(checked, floats.MinIdx(values), floats.MaxIdx(values))
	}
	c.parts = walled
	for _, i := range checked {
		if c.parts > 0 {
			c.parts, _ = w.subdivide(draw(i), c.parts, d)
		}
	}
}

// partsPastExtremes raises a subdivision to what plausible points just past a chain's extremes need. Where steps
// turn unstable, trajectories diverge, and no draw shows that the posterior goes on.
func (w *worker) partsPastExtremes(c nuts.Chain, parts int) (needed int) {
	const further, plausibleDrop = 0.25, 3
	size := len(w.axes)
	needed = parts
	if c.Divergent == 0 {
		return needed
	}
	var extremes []int
	mean := make([]float64, size)
	for unknown := range size {
		values := column(c.Draws, size, unknown)
		mean[unknown] = stat.Mean(values, nil)
		extremes = append(extremes, floats.MinIdx(values), floats.MaxIdx(values))
	}
	for _, i := range extremes {
		y := floats.ScaleTo(make([]float64, size), 1+further, c.Draws[i*size:][:size])
		floats.AddScaled(y, -further, mean)
		density := w.unfoldAll(y, make([]float64, size))
		enough, value := w.subdivide(w.x, needed, w.samplingDemand(parts))
		if density += value + w.logPriorDensity(nil, w.x); density > c.LogDensities[i]-plausibleDrop {
			needed = max(needed, enough)
		}
	}
	return needed
}

func column(rows []float64, width, index int) []float64 {
	values := make([]float64, len(rows)/width)
	for i := range values {
		values[i] = rows[i*width+index]
	}
	return values
}

func summarise(chains []chain, size int) *Posterior {
	p := &Posterior{}
	transitions := 0
	for _, c := range chains {
		p.Draws = append(p.Draws, c.Draws...)
		p.Divergent += float64(c.Divergent)
		transitions += c.Transitions
	}
	p.Divergent /= float64(transitions)
	for unknown := range size {
		all := column(p.Draws, size, unknown)
		byChain := slices.Collect(slices.Chunk(all, len(all)/Chains))
		m := Marginal{RHat: nuts.RHat(byChain), ESS: nuts.BulkESS(byChain)}
		m.Mean, m.SD = stat.MeanStdDev(all, nil)
		slices.Sort(all)
		m.Q025, m.Median, m.Q975 = quantile(all, tail), quantile(all, 0.5), quantile(all, 1-tail)
		p.Marginals = append(p.Marginals, m)
	}
	return p
}

// tail is the share on either side of a central 95%.
const tail = 0.025

// quantile interpolates between sorted values, as NumPy and R do by default.
func quantile(sorted []float64, share float64) float64 {
	below, fraction := math.Modf(share * float64(len(sorted)-1))
	low, high := sorted[int(below)], sorted[min(int(below)+1, len(sorted)-1)]
	return low + float64(fraction*(high-low))
}

// diagnose returns what is wrong with the posterior, or nothing.
func (s *sampler) diagnose(p *Posterior, chains []chain) string {
	var faults []string
	worst, scarcest := 0, 0
	for i, m := range p.Marginals {
		if math.IsNaN(m.RHat) || m.RHat > p.Marginals[worst].RHat {
			worst = i
		}
		if math.IsNaN(m.ESS) || m.ESS < p.Marginals[scarcest].ESS {
			scarcest = i
		}
	}
	if rHat := p.Marginals[worst].RHat; !(rHat <= maxRHat) {
		faults = append(faults, fmt.Sprintf("the chains disagree on %s (R-hat %.3f, over %g)",
			s.axes[worst].Name, rHat, maxRHat))
	}
	if ess := p.Marginals[scarcest].ESS; !(ess >= leastESS) {
		faults = append(faults, fmt.Sprintf("the draws of %s are worth %.0f independent ones, under %d",
			s.axes[scarcest].Name, math.Floor(ess), leastESS))
	}
	const percent = 100
	if p.Divergent > maxDivergent {
		faults = append(faults, fmt.Sprintf("%.1f%% of the transitions diverged", percent*p.Divergent))
	}
	if slices.ContainsFunc(chains, func(c chain) bool { return c.parts == 0 }) {
		faults = append(faults, "the model cannot be integrated accurately at some draws")
	}
	if len(faults) == 0 {
		return ""
	}
	return "the posterior has not converged: " + strings.Join(faults, ", and ") +
		"; ask for more draws, or narrow the ranges of what the data leave open"
}
