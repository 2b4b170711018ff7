// The second half of a solve by the interior-point method. It narrows the kinks, lowers the barrier, and shifts
// the rows by what they miss, until the exact model, at an accurate subdivision, meets every limit.

package continuous

import (
	"math"

	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

const (
	// fineBarrier is about the share of the objective that an answer leaves to gain.
	fineBarrier = 5e-8
	// Kinks are narrowed at kinkBarrier, where the active rows can still change, until their bias is under maxKinkBias.
	maxKinkBias      = 1e-6
	kinkBarrier      = 1e-5
	maxNarrowings    = 10
	narrowIterations = 40

	// The solver aims the share backoff of its unit inside each limit where there is room, so that it holds exactly.
	backoff = 2e-8
	// maxCorrections bounds the rounds in which the rows are shifted. After the first, each has correctionIterations.
	maxCorrections       = 8
	correctionIterations = 15
	// shiftTolerance is the share of the objective that a further shift may be worth.
	shiftTolerance = 1e-6
	// The solver keeps its rough mesh unless that errs by the share maxMeshError of the objective. The shifts make up
	// for it to first order, so about the square of that is lost.
	maxMeshError = 5e-4
	// snapLoss is the share of the objective that may be given up to have levels on their bounds.
	snapLoss = 1e-7
)

// A snap puts the shares within some distances of 0 and of 1 on those bounds, from which the barrier keeps them.
type snap struct{ low, high float64 }

// snaps are in order of preference. A limit on a supply often forbids only those upwards.
var snaps = []snap{{1e-3, 1e-3}, {1e-5, 1e-5}, {1e-5, 0}, {1e-7, 1e-7}, {1e-7, 0}}

func (s *search) levelsOf(shares []float64, within snap) []float64 {
	levels := make([]float64, len(shares))
	for i, share := range shares {
		if share < within.low {
			share = 0
		} else if 1-share < within.high {
			share = 1
		}
		levels[i] = s.Level(i%s.Controls(), share)
	}
	return levels
}

// finishNewton reports whether it has made o an optimum of the exact model. It leaves the Goal at o's subdivision.
func (s *search) finishNewton(o *Optimum) bool {
	n := o.newton
	s.aim(n)
	if n.Transcription.Kinked && n.Converge(kinkBarrier) {
		for i := 0; i < maxNarrowings && n.RoundingBias() > maxKinkBias && n.Narrow(narrowIterations); i++ {
			o.Levels = s.levelsOf(n.Shares(), snap{})
		}
	}
	if _, _, err := s.correct(o); err != nil || !n.Converge(fineBarrier) {
		return false
	}
	for round := 0; ; round++ {
		s.takeAnswer(o)
		refined, worth, err := s.correct(o)
		if err != nil {
			return false
		}
		settled := !refined && worth <= shiftTolerance && !s.backOff(o)
		if settled || round == maxCorrections || !n.Attempt(fineBarrier, correctionIterations) {
			return !refined && o.Feasible()
		}
	}
}

// aim takes the leeway from each row that has room without it.
func (s *search) aim(n *newtonSolve) {
	n.aims = make([]float64, len(n.Rows))
	for i, value := range n.RowValues() {
		n.aims[i] = n.Rows[i].Shift
		if unit := s.unitOf(&n.Rows[i]); -value > 2*leeway*unit {
			n.aims[i] = backoff * unit
		}
	}
}

// correct finds the subdivision at which the levels are accurate, and says whether that is new. It shifts the rows
// by what they miss of the exact model there, and returns the share of the objective that this is worth.
func (s *search) correct(o *Optimum) (refined bool, worth float64, err error) {
	n := o.newton
	mesh, err := s.AccurateMesh(o.State, o.Levels)
	if err == nil && !mesh.Equal(s.Mesh) {
		err = s.Subdivide(mesh)
	}
	if err != nil {
		return false, 0, err
	}
	refined = !mesh.Equal(o.Mesh)
	if refined || n.accurate == nil {
		t, err := s.Transcribe()
		if err != nil {
			return false, 0, err
		}
		n.accurate = t.Parts
		if n.MeshError(n.accurate) > maxMeshError {
			n.Remesh(n.accurate)
		}
	}
	changes := n.Missed(n.accurate)
	for i := range n.Rows {
		changes[i] += n.aims[i] - n.Rows[i].Shift
		n.Rows[i].Shift += changes[i]
	}
	return refined, n.Worth(changes), nil
}

// backOff aims further inside each inequality that the exact model breaks, and reports whether there is one.
func (s *search) backOff(o *Optimum) (backed bool) {
	if o.Violation == 0 {
		return false
	}
	n, excesses := o.newton, s.Excesses(o.Levels)
	for i := range n.Rows {
		if row := &n.Rows[i]; s.unitOf(row) > 0 && excesses[row.Limit] > 0 {
			more := float64((excesses[row.Limit] + leeway) * s.unitOf(row))
			n.aims[i] += more
			row.Shift += more
			backed = true
		}
	}
	return backed
}

// takeAnswer scores the solver's levels with the exact model, and puts them on their bounds where that does no harm.
func (s *search) takeAnswer(o *Optimum) {
	n := o.newton
	o.State, o.Mesh = s.StateWithPrices(n.Prices()), s.Mesh
	o.Levels = s.levelsOf(n.Shares(), snap{})
	o.Score = s.Score(o.State, o.Levels)
	scale := s.Scale(o.Objective)
	// A ceiling that floats shows as an objective that differs from the exact one.
	disagreement := max(n.RoundingBias(), math.Abs(o.Objective-n.ObjectiveOn(n.accurate))/scale)
	o.Residual = n.Optimality() + disagreement
	harmless := goal.Score{Objective: o.Objective + float64(snapLoss*scale), Violation: o.Violation}
	for _, within := range snaps {
		levels := s.levelsOf(n.Shares(), within)
		if score := s.Score(o.State, levels); score.Objective <= harmless.Objective && !harmless.Better(score) {
			o.Levels, o.Score = levels, score
			break
		}
	}
	o.coarse = s.coarse.fit(o.Levels)
	o.Estimate = o.Objective
}
