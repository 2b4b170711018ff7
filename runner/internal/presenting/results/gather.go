package results

import (
	"context"
	"math"
	"slices"
	"strconv"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize"
	"github.com/cordon-sim/cordon/reports"
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/plan"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/perturb"
	"github.com/cordon-sim/cordon/runner/internal/steps/simulate"
	"github.com/cordon-sim/cordon/runner/internal/steps/solve"
	"github.com/cordon-sim/cordon/runner/internal/steps/step"
	"github.com/cordon-sim/cordon/runner/internal/words"
)

// The kinds of alternative.
const (
	secondOptimum = "second-optimum"
	nominal       = "nominal"
)

// stored reads the outcomes of one experiment's steps. It is the Source of its Results.
type stored struct {
	*plan.Plan
	ctx    context.Context
	engine *execute.Engine
	limits []Limit
	// declared has each limit's Declared.
	declared map[side]string
	runs     []reports.Run
	// objective is over the metrics and then the parameters. It is nil where nothing is optimised.
	objective *model.Formula
}

// A side tells a limit from the others.
type side struct{ metric, relation string }

// Gather builds an experiment's runs. ctx bounds every later read of the cache.
func Gather(ctx context.Context, engine *execute.Engine, planned *plan.Plan) (*Results, error) {
	s := &stored{Plan: planned, ctx: ctx, engine: engine, limits: limitsOf(planned.Experiment)}
	s.declared = map[side]string{}
	for _, limit := range s.limits {
		s.declared[side{limit.Metric, limit.Relation}] = limit.Declared
	}
	if s.Goal != nil {
		objective, err := s.Objective()
		if err != nil {
			return nil, err
		}
		s.objective = objective
	}
	s.runs = make([]reports.Run, len(s.Runs))
	for i := range s.runs {
		s.runs[i] = s.gatherRun(&s.Runs[i])
		s.runs[i].Number = plan.FirstRun + i
	}
	if optimal := slices.Index(s.StrategyNames(), resolve.Optimal); optimal >= 0 {
		for point := range slices.Chunk(s.runs, len(s.Strategies)) {
			for i := range point {
				point[i].Gap = gap(point[i].Objective, point[optimal].Objective, s.Goal.Maximize)
			}
		}
	}
	if err := s.judgeLimits(); err != nil {
		return nil, err
	}
	report := describe(planned.Experiment, s.limits)
	report.Runs = s.runs
	report.Fitting = s.gatherFits(report)
	addDrawn(s.Experiment, report)
	return &Results{Plan: planned, Report: report, Limits: s.limits, Source: s, Reviews: Reviews{s}}, nil
}

func gap(objective, best float64, maximize bool) float64 {
	switch {
	case objective == best:
		return 0
	case best == 0:
		return math.NaN()
	case maximize:
		return (best - objective) / math.Abs(best)
	}
	return (objective - best) / math.Abs(best)
}

// usable returns a step's result without its bulk, or nil if there is no such step or nothing to build on.
func usable[R step.Result](engine *execute.Engine, node *execute.Node) (result R) {
	if node != nil && engine.Outcome(node).Usable() {
		return engine.Outcome(node).Result.(R)
	}
	return result
}

func (s *stored) gatherRun(planned *plan.Run) reports.Run {
	null := math.NaN()
	run := reports.Run{
		Case: planned.Point.Case, Strategy: planned.Strategy.Name, Parameters: planned.Point.Values,
		Objective: null, Gap: null, Policies: null, Switches: null, Residual: null,
	}
	verdict := verdictOf(s.engine, planned)
	run.Status, run.Reason = verdict.Status, verdict.Reason
	run.Reviews = s.reviewCount(planned)
	solution := s.solution(planned)
	if solution != nil {
		priced := planned.Strategy.Restrictions == nil && s.engine.Outcome(planned.Solve).Usable()
		run.Limits = s.limitsMet(solution, planned.Point, priced)
	}
	simulated := usable[*simulate.Result](s.engine, planned.Simulate)
	if simulated == nil {
		run.Metrics = slices.Repeat([]float64{null}, len(s.Metrics))
		return run
	}
	run.Metrics, run.Accurate = simulated.Metrics, simulated.Accurate
	run.Highest = simulated.Highest
	run.Coverage = s.coverage(planned.Check)
	run.Objective = s.objectiveOf(planned, solution, simulated.Metrics)
	if planned.Strategy.Restrictions != nil {
		s.schedule(&run, solution.Periods, planned.Strategy.Menu)
	} else if solution != nil {
		if s.Solver.Method == "forward-backward" {
			run.Residual = solution.Residual
		}
		run.Optimality = solution.Optimality
		run.Alternatives = s.alternatives(planned, solution, simulated)
	}
	return run
}

// solution is what the run's own solver said, even of a problem that is infeasible. It may be nil.
func (s *stored) solution(planned *plan.Run) *solve.Solution {
	if !planned.Strategy.Solved() {
		return nil
	}
	if result, ran := s.engine.Outcome(planned.Solve).Result.(*solve.Result); ran {
		return result.Solution
	}
	return nil
}

func (s *stored) objectiveOf(planned *plan.Run, solution *solve.Solution, metrics []float64) float64 {
	switch {
	case s.Goal == nil:
		return math.NaN()
	case s.Robust() == nil:
		// From the metrics, so that the table agrees with itself to the last bit.
		return s.objective.Eval(slices.Concat(metrics, planned.Point.Values))
	case solution != nil:
		return s.withoutStandIn(solution.Objective, planned.Point)
	case s.Confident():
		return s.meanObjective(planned.Check)
	}
	measured := usable[*perturb.Result](s.engine, planned.RobustObjective)
	if measured == nil || len(measured.Objective) == 0 {
		return math.NaN()
	}
	return s.withoutStandIn(measured.Objective[0], planned.Point)
}

func (s *stored) limitsMet(solution *solve.Solution, point resolve.Point, priced bool) []reports.Limit {
	var limits []reports.Limit
	for _, met := range solution.Limits {
		limit := reports.Limit{
			Metric: met.Metric, Relation: met.Relation, Bound: met.Bound, Value: met.Value,
			Binding: met.Binding, Price: met.Price, Declared: s.declared[side{met.Metric, met.Relation}],
		}
		if s.standsForNever(met.Metric, met.Value, point) {
			limit.Value = math.Inf(1)
		}
		if !priced || s.lacksPrice(met) {
			limit.Price = math.NaN()
		}
		if len(met.Worst) > 0 && !s.Confident() {
			limit.Worst = map[string]float64{}
			for i, name := range words.Sorted(s.Robust().Ranges) {
				limit.Worst[name] = met.Worst[i]
			}
		}
		limits = append(limits, limit)
	}
	return limits
}

func (s *stored) schedule(run *reports.Run, periods []optimize.Period, menu []string) {
	used := map[string]bool{}
	for _, period := range periods {
		name := period.Policy
		if i, err := strconv.Atoi(name); err == nil && i < len(menu) {
			name = menu[i]
		}
		used[name] = true
		run.Schedule = append(run.Schedule,
			reports.Period{Start: s.Time(period.Start), Stop: s.Time(period.Stop), Policy: name, Levels: period.Levels})
	}
	run.Policies = float64(len(used))
	run.Switches = float64(len(periods) - 1)
}

func (s *stored) alternatives(
	planned *plan.Run, solution *solve.Solution, simulated *simulate.Result,
) (found []reports.Alternative) {
	if solution.Second != nil && simulated.SecondMetrics != nil {
		objective := s.withoutStandIn(solution.Second.Objective, planned.Point)
		found = append(found,
			reports.Alternative{Kind: secondOptimum, Objective: objective, Metrics: simulated.SecondMetrics})
	}
	beside := usable[*simulate.Result](s.engine, planned.Nominal)
	if beside == nil || s.engine.Outcome(planned.NominalSolve).Verdict.Status != step.OK {
		return found
	}
	objective := s.objective.Eval(slices.Concat(beside.Metrics, planned.Point.Values))
	if s.Confident() {
		objective = s.meanObjective(planned.NominalCheck)
	}
	return append(found, reports.Alternative{
		Kind: nominal, Objective: objective, Metrics: beside.Metrics, Coverage: s.coverage(planned.NominalCheck),
	})
}
