package fitting

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/optimize/internal/boxmin"
)

// The search for the best fit goes in rounds. Each screens many cheap points, and descends from the best of them
// that lie apart. It then scans the whole of each axis through the best optimum, and descends from the dips:
// that finds a narrow basin, as of a period or a date, which no screen of all unknowns at once would meet.
// Rounds go on for as long as the optima are many and the best is seldom reached.

const (
	// A round screens so many points for each unknown, within limits.
	screenedPerUnknown          = 64
	leastScreened, mostScreened = 256, 2048
	// It descends from leastStarts of them, and one more for each unknown, up to mostStarts.
	leastStarts, mostStarts = 8, 24
	// unrankedStarts more are taken as they come, since a wide noise alone can make a point rank high.
	unrankedStarts = 3
	// Starts differ by startGap on some axis.
	startGap = 0.15
	// A scan has scanPoints, and a descent starts from each of the best mostDips that all scans find.
	scanPoints, mostDips = 128, 12
	maxRounds, maxScans  = 8, 12
	// The search ends when the best optimum was reached from enoughHits screened starts.
	enoughHits = 3
	// Optima whose costs are within sameCost count as one.
	sameCost = 0.05

	// A start may need screeningParts, or a few times what the first guess needs. Past that it is too wild.
	screeningParts, partsOverGuess = 16, 4
	// If fewer than one in scarceShare have a value, the screen is repeated with partsGrowth times the parts.
	scarceShare, partsGrowth = 16, 16
	mostParts                = 1 << 16

	// screeningError is relative to each series.
	screeningError = 0.02
	// A rough descent ends within roughTolerance, and a final one within finalTolerance.
	roughTolerance, finalTolerance = 1e-3, 1e-8
	// roughError and finalError are those of the log-likelihood at their ends.
	roughError, finalError = 0.02, 2e-4
	// A rough descent has roughIterations, and as many again for each ten unknowns. A final one has ten times that.
	roughIterations, tenfold = 120, 10
)

// A search keeps every optimum that it has met, the best first.
type search struct {
	*team
	random    *rand.Rand
	screening demand
	optima    []fix
	// textures is by axis. It is nil until the first intervals of a best fit are known.
	textures []texture
}

func newSearch(t *team) *search {
	s := &search{team: t, random: rand.New(rand.NewPCG(1, 1))}
	s.screening = demand{rows: screeningError, logLikelihood: math.Inf(1), mostParts: mostParts}
	guess := t.lead().measure(s.guess(), 1, s.screening)
	s.screening.mostParts = screeningParts
	if guess.exists() {
		s.screening.mostParts = max(screeningParts, partsOverGuess*guess.parts)
	}
	return s
}

// guess takes the middle of an axis that has none.
func (s *search) guess() []float64 {
	z := make([]float64, len(s.axes))
	for i, a := range s.axes {
		z[i] = a.even(0.5)
		if !math.IsNaN(a.Guess) {
			z[i] = a.coordinate(a.Guess)
		}
	}
	return z
}

func (s *search) rough() (boxmin.Settings, demand) {
	return boxmin.Settings{Tolerance: roughTolerance, Iterations: roughIterations * (1 + len(s.axes)/tenfold)},
		demand{rows: screeningError, logLikelihood: roughError, mostParts: partsGrowth * s.screening.mostParts}
}

func (s *search) final() (boxmin.Settings, demand) {
	settings, _ := s.rough()
	return boxmin.Settings{Tolerance: finalTolerance, Iterations: tenfold * settings.Iterations, Thorough: true},
		demand{rows: s.lead().Accuracy / 2, logLikelihood: finalError, mostParts: mostParts}
}

// run starts from a point and from its own. It leaves optima empty if the model has no value anywhere.
func (s *search) run(guess []float64) {
	starts := []fix{s.lead().measure(guess, 1, s.screening)}
	var reached []fix
	for round := 0; round < maxRounds && s.ctx.Err() == nil && len(s.axes) > 0; round++ {
		reached = append(reached, s.descendFrom(append(starts, s.screen()...))...)
		starts = nil
		if len(s.optima) == 0 {
			return
		}
		s.scanWhileGaining()
		hits := 0
		for _, end := range reached {
			if end.Value <= s.optima[0].Value+sameCost {
				hits++
			}
		}
		// One lucky round does not settle a rough landscape.
		if hits >= enoughHits && (round > 0 || 2*hits >= len(reached)) {
			return
		}
	}
	s.descendFrom(starts)
}

// screen returns the starts of a round.
func (s *search) screen() []fix {
	count := max(leastScreened, min(screenedPerUnknown*len(s.axes), mostScreened))
	points := s.hypercube(count)
	var screened []fix
	for {
		screened = s.measureAll("screening first guesses", points)
		screened = slices.DeleteFunc(screened, func(f fix) bool { return !f.exists() })
		if len(screened)*scarceShare >= count || s.screening.mostParts*partsGrowth*partsGrowth > mostParts {
			break
		}
		s.screening.mostParts *= partsGrowth
		points = points[:len(points)/2]
		count /= 2
	}
	unranked := slices.Clone(screened[:min(unrankedStarts, len(screened))])
	screened = screened[len(unranked):]
	slices.SortStableFunc(screened, byCost)
	var starts []fix
	for _, f := range screened {
		near := func(other fix) bool { return floats.Distance(f.X, other.X, math.Inf(1)) < startGap }
		if len(starts) < min(leastStarts+len(s.axes), mostStarts) && !slices.ContainsFunc(starts, near) {
			starts = append(starts, f)
		}
	}
	return append(starts, unranked...)
}

// hypercube spreads half of each axis's points evenly over its coordinate, and half as its prior does.
func (s *search) hypercube(count int) [][]float64 {
	points := make([][]float64, count)
	for _, a := range s.axes {
		for i, stratum := range s.random.Perm(count) {
			z := (float64(stratum) + s.random.Float64()) / float64(count)
			if stratum%2 == 0 {
				z = a.even(z)
			}
			points[i] = append(points[i], z)
		}
	}
	return points
}

func (s *search) measureAll(stage string, points [][]float64) []fix {
	return each(s.team, stage, len(points), func(w *worker, i int) fix { return w.measure(points[i], 1, s.screening) })
}

func byCost(a, b fix) int { return cmp.Compare(a.Value, b.Value) }

// descendFrom keeps and returns the ends of the descents that have one.
func (s *search) descendFrom(starts []fix) []fix {
	settings, accuracy := s.rough()
	ends := each(s.team, "descending", len(starts), func(w *worker, i int) fix {
		if !starts[i].exists() {
			return starts[i]
		}
		return w.descend(s.box(), starts[i], settings, accuracy)
	})
	ends = slices.DeleteFunc(ends, func(f fix) bool { return !f.exists() })
	s.optima = append(s.optima, ends...)
	slices.SortStableFunc(s.optima, byCost)
	return ends
}

func (s *search) scanWhileGaining() {
	for range maxScans {
		best := s.optima[0]
		s.descendFrom(s.dips(best))
		if s.optima[0].Value >= best.Value-sameCost {
			return
		}
	}
}

// dips returns the best local minima along the axes through a fix, but for those of its own basin.
// The best of each axis comes first, so that one rough axis does not crowd out the others.
func (s *search) dips(through fix) []fix {
	var firsts, others []fix
	for i := range s.axes {
		points := make([][]float64, scanPoints)
		shift := s.random.Float64()
		for k := range points {
			points[k] = slices.Clone(through.X)
			points[k][i] = (float64(k) + shift) / scanPoints
		}
		line := s.measureAll("scanning", points)
		var dips []fix
		for k, f := range line {
			own := math.Abs(f.X[i]-max(0, min(through.X[i], 1))) <= 1.0/scanPoints && f.Value >= through.Value-sameCost
			before, after := line[max(k-1, 0)].Value, line[min(k+1, scanPoints-1)].Value
			if !own && f.Value <= min(before, after) && f.Value < max(before, after)-roughTolerance {
				dips = append(dips, f)
			}
		}
		slices.SortStableFunc(dips, byCost)
		firsts = append(firsts, dips[:min(1, len(dips))]...)
		others = append(others, dips[min(1, len(dips)):]...)
	}
	slices.SortStableFunc(firsts, byCost)
	slices.SortStableFunc(others, byCost)
	all := slices.Concat(firsts, others)
	return all[:min(len(all), mostDips)]
}

// polish descends to the full accuracy.
func (s *search) polish(w *worker, from fix) fix {
	settings, accuracy := s.final()
	start := w.measure(from.X, from.parts, accuracy)
	if !start.exists() {
		return start
	}
	return w.descend(s.box(), start, settings, accuracy)
}

// best polishes the leading optima, since a rough descent may have stopped short, and returns the best of them.
func (s *search) best() fix {
	const mostPolished = 3
	leading := []int{0}
	for i, f := range s.optima {
		distinct := f.Value > s.optima[leading[len(leading)-1]].Value+sameCost
		if len(leading) < mostPolished && distinct && (!f.Converged || f.Value < s.optima[0].Value+rivalDrop) {
			leading = append(leading, i)
		}
	}
	polished := each(s.team, "descending", len(leading), func(w *worker, i int) fix {
		return s.polish(w, s.optima[leading[i]])
	})
	for i, f := range polished {
		if f.exists() {
			s.optima[leading[i]] = f
		}
	}
	slices.SortStableFunc(s.optima, byCost)
	return slices.MinFunc(polished, byCost)
}
