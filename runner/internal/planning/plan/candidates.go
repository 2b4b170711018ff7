package plan

import (
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
)

// candidates says where the levels of each strategy come from that the optimum at a point must not be worse than.
func (b *builder) candidates(e *resolve.Experiment, point int) (sources []execute.Source) {
	for _, strategy := range b.candidatesOf(e) {
		source := b.strategy(e, point, strategy)
		lender := b.lender(strategy.Replay, point)
		switch {
		case lender != nil && lender.Refusal != "":
			continue
		case lender != nil && lender.open:
			source = lender.estimates() // which is waited for, or has failed, and so never arrives
		case len(strategy.Rules) > 0:
			source = strategyOf(b.followRules(e, point, strategy), simulate.Levels)
		case source.Output == simulate.Followed:
			source.Output = simulate.Levels
		case source.Parent != nil:
			source.Output = solve.Levels
		}
		source.Name = solve.CandidateInput
		source.Optional = true
		sources = append(sources, source)
	}
	return sources
}

// ruleCandidates returns the steps that are planned only to give an optimum the levels of rules.
func (b *builder) ruleCandidates(e *resolve.Experiment, point int) (nodes []*execute.Node) {
	for _, strategy := range b.candidatesOf(e) {
		if len(strategy.Rules) > 0 {
			nodes = append(nodes, b.followRules(e, point, strategy))
		}
	}
	return nodes
}

// followRules simulates without metrics and outputs, so that none of those can move an optimum's key.
func (b *builder) followRules(e *resolve.Experiment, point int, strategy *resolve.Strategy) *execute.Node {
	system := b.systems.of(e, strategy)
	parameters := system.values(b.point(e, point), b.borrow(strategy.Replay, point))
	sources := append(b.gates(e, point, strategy), b.strategy(e, point, strategy))
	return b.add(&simulate.Settings{Grid: e.Grid, Parameters: parameters}, system, sources...)
}

// candidatesOf leaves out every replay that lies on a cycle of optima, so that order plays no part.
func (b *builder) candidatesOf(e *resolve.Experiment) []*resolve.Strategy {
	strategies, known := b.offered[e]
	if !known {
		strategies = slices.DeleteFunc(offers(e), func(strategy *resolve.Strategy) bool {
			return leadsTo(strategy, e, map[*resolve.Experiment]bool{})
		})
		b.offered[e] = strategies
	}
	return strategies
}

// offers lists the strategies of simulate, where the experiment has a solver that takes candidates.
func offers(e *resolve.Experiment) []*resolve.Strategy {
	if e.Goal == nil || e.Solver.Method == "forward-backward" {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(e.Strategies), func(s *resolve.Strategy) bool { return !s.Given() })
}

// leadsTo reports whether a strategy would wait for the optimum of target, if every offer were taken.
func leadsTo(strategy *resolve.Strategy, target *resolve.Experiment, visited map[*resolve.Experiment]bool) bool {
	replay := strategy.Replay
	if replay == nil || !replay.Strategy.Solved() || visited[replay.Experiment] {
		return false
	}
	visited[replay.Experiment] = true
	return replay.Experiment == target || slices.ContainsFunc(offers(replay.Experiment),
		func(next *resolve.Strategy) bool { return leadsTo(next, target, visited) })
}
