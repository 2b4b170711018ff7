package plan

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// systems reduces each model once for each use, and shares equal ones so that each compiles once.
type systems struct {
	byUse  map[use]*system
	byHash map[cache.Hash]*step.System
	err    error
}

type use struct {
	experiment *resolve.Experiment
	// strategy is nil unless it has rules.
	strategy *resolve.Strategy
	needs    string
	outputs  bool
}

// A system is a step.System, and where an experiment keeps the values of its parameters.
type system struct {
	*step.System
	names []string
	// positions is negative for a borrowed parameter.
	positions []int
}

func newSystems() *systems {
	return &systems{byUse: map[use]*system{}, byHash: map[cache.Hash]*step.System{}}
}

// of returns an experiment's model with a strategy's rules, cut down to what some formulas need.
func (s *systems) of(e *resolve.Experiment, strategy *resolve.Strategy, needs ...string) *system {
	return s.reduce(e, strategy, false, needs)
}

// traced is like of, and keeps the outputs.
func (s *systems) traced(e *resolve.Experiment, strategy *resolve.Strategy, needs ...string) *system {
	return s.reduce(e, strategy, len(e.Outputs) > 0, needs)
}

func (s *systems) reduce(e *resolve.Experiment, strategy *resolve.Strategy, outputs bool, needs []string) *system {
	if strategy != nil && len(strategy.Rules) == 0 {
		strategy = nil
	}
	id := use{e, strategy, strings.Join(needs, "\x00"), outputs}
	if known := s.byUse[id]; known != nil {
		return known
	}
	definition := ruledBy(e, strategy)
	if !outputs {
		definition.Outputs = nil
	}
	reduced, err := definition.Reduce(needs...)
	s.err = cmp.Or(s.err, err)
	s.byUse[id] = s.bind(e, reduced)
	return s.byUse[id]
}

// ruledBy returns an experiment's model with the rules of a strategy, which may be nil.
func ruledBy(e *resolve.Experiment, strategy *resolve.Strategy) model.Definition {
	definition := e.Definition
	if strategy == nil || len(strategy.Rules) == 0 {
		return definition
	}
	definition.Rules = strategy.Rules
	if strategy.Replay != nil {
		definition.Parameters = slices.Concat(definition.Parameters, strategy.Replay.Borrowed)
	}
	return definition
}

// observed returns what some expressions need of an experiment's model, under its past, up to a time.
func (s *systems) observed(e *resolve.Experiment, end float64, expressions []string) *system {
	reduced, err := e.Definition.Observed(end, expressions...)
	s.err = cmp.Or(s.err, err)
	return s.bind(e, reduced)
}

func (s *systems) bind(e *resolve.Experiment, reduced model.Definition) *system {
	shared, err := step.NewSystem(reduced)
	s.err = cmp.Or(s.err, err)
	if err != nil {
		shared = &step.System{}
	}
	if s.byHash[shared.Hash] == nil {
		s.byHash[shared.Hash] = shared
	}
	bound := &system{System: s.byHash[shared.Hash], names: slices.Clone(reduced.Parameters)}
	model.SortNames(bound.names)
	for _, name := range bound.names {
		position, ok := e.Position(name)
		if !ok {
			position = -1
		}
		bound.positions = append(bound.positions, position)
	}
	return bound
}

func (s *system) values(point resolve.Point, borrowed map[string]float64) []float64 {
	values := make([]float64, len(s.positions))
	for i, position := range s.positions {
		if position < 0 {
			values[i] = borrowed[s.names[i]]
		} else {
			values[i] = point.Values[position]
		}
	}
	return values
}
