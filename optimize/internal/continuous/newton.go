// A solve by the interior-point method has two halves. This is the first, which finds the optimum that a start
// leads to, at the rough subdivision. Only an optimum that is to be shown gets the second (finish.go).

package continuous

import (
	"math"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
	"github.com/cordon-sim/cordon/optimize/internal/interior"
	"github.com/cordon-sim/cordon/optimize/internal/shooting"
)

// A beginning is the weight of the barrier at a start.
type beginning float64

const (
	// A cold start means little, and a warm one is to stay in its basin.
	cold beginning = 0.3
	warm beginning = 0.003
)

const (
	// The first half ends at roughBarrier, which is about the share of the objective left to gain.
	roughBarrier = 1e-4
	// From settledBarrier down, an iterate that is close to a known optimum is going there.
	settledBarrier = 0.02

	// Once an optimum is known, a start gets minPatience iterations, or as many as any has taken.
	minPatience = 80

	// At first each limit gives way by the share leeway of its unit, so that even an empty stock leaves an interior.
	leeway = 1e-9

	// maxMatrixValues, about 1 GB, bounds the matrices of all the stages.
	maxMatrixValues  = 120_000_000
	matricesPerStage = 3
)

// A newtonSolve is one start on its way.
type newtonSolve struct {
	*interior.Solver
	// aims is the part of each row's shift that does not come from the exact model.
	aims []float64
	// accurate is the mesh of the exact model.
	accurate []model.Part
}

// newSolver returns nil if the interior-point method does not suit the problem.
// Any trouble is the other method's to meet, and to explain.
func (s *search) newSolver(elastic bool) *interior.Solver {
	size := len(s.Model.States()) + s.Controls()
	if matricesPerStage*s.Decisions*size*size > maxMatrixValues {
		return nil
	}
	p, err := s.Stages(elastic)
	if p == nil || err != nil {
		return nil
	}
	settings := interior.Settings{Scale: s.Scale, Workers: s.Workers}
	if elastic {
		settings.Scale = func(excess float64) float64 { return max(excess, 1) }
	}
	solver, _ := interior.New(s.Context(), p, settings)
	return solver
}

// startNewton returns nil if it fails, or if it runs into one of some known optima.
func (s *search) startNewton(levels []float64, from beginning, known []*Optimum) *Optimum {
	solver := s.newSolver(false)
	if solver == nil {
		return nil
	}
	iterations, patience := 0, max(minPatience, s.hardest)
	solver.Observe = func() bool {
		iterations++
		s.hardest = max(s.hardest, iterations)
		s.tell(s.seenBy(solver))
		if known != nil && iterations > patience {
			return false
		}
		return solver.Barrier() > settledBarrier || !s.isKnown(s.levelsOf(solver.Shares(), snap{}), known)
	}
	if !solver.Start(s.sharesOf(levels), float64(from), from == cold) || !s.converge(solver) {
		solver.Close()
		return nil
	}
	solver.Observe = func() bool {
		s.tell(s.seenBy(solver))
		return true
	}
	s.solvers = append(s.solvers, solver)
	o := &Optimum{Levels: s.levelsOf(solver.Shares(), snap{}), Mesh: s.Mesh, newton: &newtonSolve{Solver: solver}}
	o.State = s.StateWithPrices(solver.Prices())
	o.Outcome = goal.Outcome{Score: goal.Score{Objective: solver.Objective()}, Converged: true}
	o.Estimate = o.Objective
	o.coarse = s.coarse.fit(o.Levels)
	return o
}

func (s *search) sharesOf(levels []float64) []float64 {
	shares := make([]float64, len(levels))
	for i, level := range levels {
		shares[i] = s.Share(i%s.Controls(), level)
	}
	return shares
}

func (s *search) converge(solver *interior.Solver) bool {
	for i := range solver.Rows {
		solver.Rows[i].Shift = -leeway * s.unitOf(&solver.Rows[i])
	}
	return solver.Converge(roughBarrier)
}

// unitOf is the change in a row that is an excess of 1. It is 0 for a row that is no inequality of the user's.
func (s *search) unitOf(row *shooting.Row) float64 {
	if row.Limit == shooting.NoLimit || row.Equality {
		return 0
	}
	return math.Abs(row.Factor) * s.Constraints[row.Limit].Unit()
}

// seenBy scores a solver's iterate as that sees it, for telling the progress.
func (s *search) seenBy(solver *interior.Solver) goal.Score {
	score := goal.Score{Objective: solver.Objective()}
	for i, value := range solver.RowValues() {
		row := &solver.Rows[i]
		if row.Equality {
			value = math.Abs(value)
		}
		if row.Limit != shooting.NoLimit {
			score.Violation = max(score.Violation, value/math.Abs(row.Factor)/s.Constraints[row.Limit].Unit())
		}
	}
	return score
}
