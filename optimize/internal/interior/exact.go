package interior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/shooting"
)

// The Solver sees rounded kinks, rows at some times, and perhaps a rough mesh. These methods say what that misses,
// at the iterate's shares.

// followOn leaves in the trial what the shares lead to on a mesh.
func (s *Solver) followOn(mesh []model.Part, evaluate stageEvaluation) *point {
	own := s.Remesh(mesh)
	defer s.Remesh(own)
	copy(s.trial.states, s.statesOf(s.at.states, 0))
	copy(s.trial.shares, s.at.shares)
	s.rollOut(&s.trial, evaluate)
	return &s.trial
}

// ObjectiveOn returns the objective on another mesh.
func (s *Solver) ObjectiveOn(mesh []model.Part) float64 {
	return s.followOn(mesh, (*shooting.Worker).Evaluate).objective
}

// RoundingBias is the share of the Scale by which the objective and the rows together differ without the rounding.
func (s *Solver) RoundingBias() float64 {
	if !s.Transcription.Kinked {
		return 0
	}
	defer s.team.setRounding(s.rounding)
	return s.worthOf(func() *point {
		s.team.setRounding(0)
		return s.followOn(s.Transcription.Parts, (*shooting.Worker).Evaluate)
	})
}

// MeshError is the share of the Scale by which the objective and the rows together differ on another mesh.
func (s *Solver) MeshError(mesh []model.Part) float64 {
	return s.worthOf(func() *point { return s.followOn(mesh, (*shooting.Worker).Evaluate) })
}

func (s *Solver) worthOf(otherwise func() *point) float64 {
	objective := s.ObjectiveOn(s.Transcription.Parts)
	changes := slices.Clone(s.trial.rows)
	other := otherwise()
	floats.Sub(changes, other.rows)
	return math.Abs(objective-other.objective)/s.Scale(s.at.objective) + s.Worth(changes)
}

// Missed returns, for each row, by how much the exact model on a mesh lies above what the Solver sees.
func (s *Solver) Missed(mesh []model.Part) []float64 {
	missed := slices.Clone(s.followOn(s.Transcription.Parts, (*shooting.Worker).Evaluate).rows)
	s.team.setRounding(0)
	defer s.team.setRounding(s.rounding)
	floats.SubTo(missed, s.followOn(mesh, (*shooting.Worker).EvaluateWithCrests).rows, missed)
	return missed
}
