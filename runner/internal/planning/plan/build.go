package plan

import (
	"cmp"
	"fmt"

	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
)

// Begin adds the fit steps of experiments to a graph. All other steps hold the values that those find,
// and so are left to Complete. The experiments are not changed, then or now.
func Begin(graph *execute.Graph, experiments []*resolve.Experiment) ([]*Plan, error) {
	b := newBuilder(graph)
	plans := make([]*Plan, len(experiments))
	for i, e := range resolve.Unsettled(experiments) {
		plans[i] = &Plan{Experiment: e}
		if e.Fit != nil {
			plans[i].Fits = b.fits(e)
		}
		if err := cmp.Or(b.systems.err, b.err); err != nil {
			return nil, cannotPlan(e, err)
		}
	}
	return plans, nil
}

// Complete adds the remaining steps, once the engine has run or looked up those of Begin.
func Complete(engine *execute.Engine, plans []*Plan) error {
	b := newBuilder(engine.Graph)
	for _, p := range plans {
		b.plans[p.Experiment] = p
		if err := p.settle(engine); err != nil {
			return cannotPlan(p.Experiment, err)
		}
	}
	for _, p := range plans {
		e := p.Experiment
		if e.Fit != nil {
			b.predictions(p)
		}
		p.Runs = make([]Run, 0, e.Runs())
		for point := range e.Points {
			for _, strategy := range e.Strategies {
				p.Runs = append(p.Runs, b.run(e, point, strategy))
			}
		}
		if err := cmp.Or(b.systems.err, b.err); err != nil {
			return cannotPlan(e, err)
		}
	}
	return nil
}

func cannotPlan(e *resolve.Experiment, err error) error {
	return fmt.Errorf("cannot plan the experiment %q: %w", e.Name, err)
}

func newBuilder(graph *execute.Graph) *builder {
	return &builder{
		graph:     graph,
		plans:     map[*resolve.Experiment]*Plan{},
		systems:   newSystems(),
		solves:    map[solveID]*execute.Node{},
		schedules: map[*resolve.Strategy]*simulate.Schedule{},
		offered:   map[*resolve.Experiment][]*resolve.Strategy{},
	}
}

type builder struct {
	graph   *execute.Graph
	plans   map[*resolve.Experiment]*Plan
	systems *systems
	solves  map[solveID]*execute.Node
	// schedules holds those that are the same at every point.
	schedules map[*resolve.Strategy]*simulate.Schedule
	// offered holds the candidates for each experiment's optima.
	offered map[*resolve.Experiment][]*resolve.Strategy
	// err is the first error, after which nodes may be nil.
	err error
}

func (b *builder) add(settings step.Settings, system *system, sources ...execute.Source) *execute.Node {
	if b.err != nil {
		return nil
	}
	var node *execute.Node
	node, b.err = b.graph.Add(step.Spec{Settings: settings, System: system.System}, sources...)
	return node
}

func strategyOf(parent *execute.Node, output *step.Output) execute.Source {
	return execute.Source{Name: step.StrategyInput, Parent: parent, Output: output}
}

func (b *builder) run(e *resolve.Experiment, index int, strategy *resolve.Strategy) Run {
	run := Run{Point: e.Points[index], Strategy: strategy, Fit: b.fitOf(e, index)}
	run.lender = b.lender(strategy.Replay, index)
	source := b.strategy(e, index, strategy)
	run.Solve = source.Parent
	run.Simulate = b.simulate(e, index, strategy, source)
	if strategy.Name == resolve.Optimal {
		run.ruleCandidates = b.ruleCandidates(e, index)
	}

	trial := trial{
		builder: b, experiment: e, run: &run, index: index,
		point: b.point(e, index), borrowed: b.borrow(strategy.Replay, index),
	}
	switch {
	case e.Robust() == nil:
	case strategy.Name == resolve.Optimal:
		run.NominalSolve = b.solve(solveID{experiment: e, point: index})
		run.Nominal = b.simulate(e, index, strategy, strategyOf(run.NominalSolve, solve.BestAndSecond))
	case strategy.Given() && !e.Confident():
		run.RobustObjective = trial.robustObjective()
		run.RobustExcesses = trial.robustExcesses()
	}
	// Reviews would choose other levels in each draw.
	if e.Confident() && strategy.Reviews == nil {
		run.Check = trial.check(run.Simulate)
	}
	if e.Confident() && run.Nominal != nil {
		run.NominalCheck = trial.check(run.Nominal)
	}
	for _, study := range e.Studies {
		run.Studies = append(run.Studies, trial.study(study))
	}
	return run
}

func (b *builder) simulate(
	e *resolve.Experiment, point int, strategy *resolve.Strategy, source execute.Source,
) *execute.Node {
	system := b.systems.traced(e, strategy, e.Metrics...)
	parameters := system.values(b.point(e, point), b.borrow(strategy.Replay, point))
	settings := &simulate.Settings{Grid: e.Grid, Parameters: parameters, Accurate: e.AccurateGrid()}
	return b.add(settings, system, append(b.gates(e, point, strategy), source)...)
}

// strategy says where a run's levels come from. Those of a replay come from its origin.
func (b *builder) strategy(e *resolve.Experiment, point int, strategy *resolve.Strategy) execute.Source {
	output := solve.Best
	if strategy.Name == resolve.Optimal {
		output = solve.BestAndSecond
	}
	if replay := strategy.Replay; replay != nil {
		e, point, strategy = replay.Experiment, replay.Points[point], replay.Strategy
		if replay.WithPast {
			return strategyOf(b.simulate(e, point, strategy, b.strategy(e, point, strategy)), simulate.Followed)
		}
	}
	if strategy.Reviews != nil {
		return b.reviewing(e, point).nominal(strategy.Reviews)
	}
	if !strategy.Solved() {
		return execute.Source{Name: step.StrategyInput, Given: b.schedule(e, point, strategy)}
	}
	id := solveID{experiment: e, point: point, restrictions: strategy.Restrictions, robust: e.Robust() != nil}
	return strategyOf(b.solve(id), output)
}

// borrow returns the values that a replayed rule takes from its origin, at a point of the replay, which may be nil.
func (b *builder) borrow(replay *resolve.Replay, point int) map[string]float64 {
	if replay == nil {
		return nil
	}
	origin := replay.Experiment
	values := map[string]float64{}
	for _, name := range replay.Borrowed {
		position, _ := origin.Position(name)
		values[name] = b.point(origin, replay.Points[point]).Values[position]
	}
	return values
}

func (b *builder) schedule(e *resolve.Experiment, point int, strategy *resolve.Strategy) *simulate.Schedule {
	if fixed := b.schedules[strategy]; fixed != nil {
		return fixed
	}
	schedule := &simulate.Schedule{Steps: e.Grid.Steps, Changes: strategy.Changes(b.point(e, point))}
	if strategy.FixedSchedule() {
		b.schedules[strategy] = schedule
	}
	return schedule
}
