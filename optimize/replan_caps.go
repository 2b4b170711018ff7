package optimize

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/descent"
	"github.com/cordon-sim/cordon/optimize/internal/goal"
)

// A world that is worse than was believed often breaks a cap in the next days, whatever is done. To come closest to
// the cap's one number would then allow that much at any later time. Instead the cap gets an allowance at each step:
// by how much it is broken there under the plan that breaks it least. Wherever it can hold, it does.

const (
	// An allowance exceeds the least breach by as much again, up to the share capRoom of the bound,
	// and by leastRoom, so that a solver has an interior.
	capRoom   = 1e-3
	leastRoom = 1e-7
	// reliefMargin is how far inside a cap, as a share of its bound, the plan that breaks it least aims.
	reliefMargin = 1e-4
	// That plan's descent ends at a gain under the share reliefDecrease, or after reliefIterations.
	reliefDecrease   = 1e-5
	reliefIterations = 100
	// maxAllowanceRounds bounds how often the worst cases of an uncertain problem are added.
	maxAllowanceRounds = 3
)

// An openCap is one whose window lies ahead. Its Metric is the remainder's.
type openCap struct {
	goal.Constraint
	ahead model.CapAhead
	// index is that among all the caps.
	index int
}

// allowForCaps poses the problem with the allowances that it needs, at the believed parameters and at some points
// of an uncertain problem. It must have none yet. It returns a start that keeps to them.
func (r *review) allowForCaps(last model.Strategy, points [][]float64) (model.Strategy, error) {
	if len(r.open) == 0 {
		return last, nil
	}
	scenarios := [][]float64{r.parameters}
	for _, point := range points {
		scenarios = append(scenarios, r.scenario(point))
	}
	relief, err := r.newRelief(last, scenarios)
	if err != nil {
		return last, err
	}
	defer relief.close()
	start, allowances := relief.find(last)
	if allowances == nil {
		return last, r.ctx.Err()
	}
	r.breach = max(r.breach, relief.worst)
	return start, r.pose(allowances)
}

// allowForWorstCases solves again, with allowances for the scenarios in which a result breaks its caps.
func (r *review) allowForWorstCases(last model.Strategy, result Result) (Result, error) {
	var points [][]float64
	for range maxAllowanceRounds {
		known := len(points)
		for _, limit := range result.Limits[:len(r.open)] {
			isWorst := func(point []float64) bool { return slices.Equal(point, limit.Worst) }
			if limit.excess() > 0 && limit.Worst != nil && !slices.ContainsFunc(points, isWorst) {
				points = append(points, limit.Worst)
			}
		}
		if len(points) == known || result.Status != Infeasible {
			break
		}
		if err := r.pose(nil); err != nil {
			return result, err
		}
		start, err := r.allowForCaps(last, points)
		if err != nil {
			return result, err
		}
		if result, err = r.solveNear(r.rest, start); err != nil {
			return result, err
		}
	}
	return result, nil
}

// A relief is the search for the plan that breaks the caps least: by the sum of the squares of their excesses,
// over the times and the scenarios. Its variables are shares of the controls' ranges, a row for each decision.
type relief struct {
	*review
	scenarios []reliefScenario
	low, high []float64
	// free is the first step of the remainder that a decision holds in, and every how many it holds for.
	free, every int
	// levels has a row for each step of the remainder, and slopes is the gradient by those.
	levels, slopes []float64
	// excesses has, by cap, the largest in each step of the last evaluation. worst is the largest of all, relatively.
	excesses [][]float64
	worst    float64
}

type reliefScenario struct {
	*model.Evaluator
	// bounds and stepOf are by cap.
	bounds []float64
	stepOf []func(index int) int
}

func (r *review) newRelief(last model.Strategy, scenarios [][]float64) (*relief, error) {
	f := &relief{
		review: r, free: r.rest.Model.PastSteps(r.rest.Grid), every: min(max(r.problem.Every, 1), r.rest.Grid.Steps),
		levels: slices.Clone(last.Levels), slopes: make([]float64, len(last.Levels)),
	}
	f.low, f.high = r.rest.Model.Bounds(r.rest.Parameters)
	var metrics, bounds []string
	for _, c := range r.open {
		metrics, bounds = append(metrics, c.Metric), append(bounds, c.Bound)
		f.excesses = append(f.excesses, make([]float64, r.rest.Grid.Steps+1))
	}
	for _, own := range scenarios {
		e, err := r.evaluatorFor(last, r.remainder.Parameters(own), slices.Concat(metrics, bounds))
		if err != nil {
			f.close()
			return nil, err
		}
		values := make([]float64, 2*len(r.open))
		e.Values(values, last.Levels)
		sc := reliefScenario{Evaluator: e, bounds: values[len(r.open):]}
		for _, c := range r.open {
			sc.stepOf = append(sc.stepOf, r.remainder.StepOfValue(c.ahead, own))
		}
		f.scenarios = append(f.scenarios, sc)
	}
	return f, nil
}

func (f *relief) close() {
	for _, sc := range f.scenarios {
		sc.Close()
	}
}

// find returns no allowances if the caps can hold. Otherwise it also returns a plan that
// breaks them least, and then goes on as the last one.
func (f *relief) find(last model.Strategy) (model.Strategy, [][]float64) {
	count := (f.rest.Grid.Steps - f.free + f.every - 1) / f.every * f.controls
	zeros, ones := make([]float64, count), slices.Repeat([]float64{1}, count)
	var best []float64
	least := math.Inf(1)
	for _, shares := range [][]float64{f.sharesOf(last.Levels, count), ones, zeros} {
		value := f.evaluate(nil, shares, 0)
		if f.worst <= 0 && !math.IsNaN(value) {
			return last, nil
		}
		if value < least {
			best, least = slices.Clone(shares), value
		}
	}
	if best == nil {
		return last, nil
	}
	descent.New(zeros, ones).Minimize(f.evaluate, best, descent.Settings{
		Iterations: reliefIterations,
		Tolerance:  func(value float64) float64 { return reliefDecrease * value },
		Abandon:    func([]float64, float64, float64) bool { return f.worst <= 0 || f.ctx.Err() != nil },
	})
	f.evaluate(nil, best, 0)
	if !(f.worst > 0) {
		return last, nil
	}
	allowances, end := f.allowances()
	end = min(f.free+(max(end-f.free, 0)+f.every-1)/f.every*f.every, f.rest.Grid.Steps)
	return model.Strategy{Levels: slices.Concat(f.levels[:end*f.controls], last.Levels[end*f.controls:])}, allowances
}

// allowances are those of the last evaluation, or nil for a cap that holds. All are 0 from the step end on.
func (f *relief) allowances() (allowances [][]float64, end int) {
	for i, excesses := range f.excesses {
		var allowance []float64
		if slices.Max(excesses) > 0 {
			allowance = make([]float64, len(excesses))
		}
		for step, excess := range excesses {
			if excess > 0 {
				allowance[step] = excess + min(excess, capRoom*f.units[i]) + float64(leastRoom*f.units[i])
				end = max(end, step+1)
			}
		}
		allowances = append(allowances, allowance)
	}
	return allowances, end
}

func (f *relief) sharesOf(levels []float64, count int) []float64 {
	shares := make([]float64, count)
	for i := range shares {
		control := i % f.controls
		level := levels[(f.free+i/f.controls*f.every)*f.controls+control]
		if span := f.high[control] - f.low[control]; span > 0 {
			shares[i] = max(0, min((level-f.low[control])/span, 1))
		}
	}
	return shares
}

// variableOf returns the variable that sets one of the levels after the past.
func (f *relief) variableOf(level int) int {
	return (level/f.controls-f.free)/f.every*f.controls + level%f.controls
}

// evaluate is a descent.Func, whose gradient may be nil.
func (f *relief) evaluate(gradient, shares []float64, _ float64) (sum float64) {
	for i := f.free * f.controls; i < len(f.levels); i++ {
		control := i % f.controls
		f.levels[i] = f.low[control] + float64(shares[f.variableOf(i)]*(f.high[control]-f.low[control]))
	}
	clear(gradient)
	for _, excesses := range f.excesses {
		clear(excesses)
	}
	f.worst = 0
	values, weights := make([]float64, 2*len(f.open)), make([]float64, 2*len(f.open))
	for i, c := range f.open {
		weights[i] = c.Sign
	}
	for _, sc := range f.scenarios {
		sc.Forward(values, f.levels, 0, func(peak int, slopes, values []float64) float64 {
			return f.squares(sc, peak, slopes, values)
		})
		sum += floats.Dot(weights, values)
		if gradient == nil {
			continue
		}
		sc.Backward(f.slopes, weights)
		for i := f.free * f.controls; i < len(f.levels); i++ {
			gradient[f.variableOf(i)] += float64(f.slopes[i] * (f.high[i%f.controls] - f.low[i%f.controls]))
		}
	}
	return sum
}

// squares stands in for the largest of a cap's values, which have its sign.
func (f *relief) squares(sc reliefScenario, peak int, slopes, values []float64) (sum float64) {
	clear(slopes)
	i := slices.IndexFunc(f.open, func(c openCap) bool { return c.ahead.Peak == peak })
	if i < 0 {
		return 0
	}
	for at, value := range values {
		excess, step := value-float64(f.open[i].Sign*sc.bounds[i]), sc.stepOf[i](at)
		f.excesses[i][step] = max(f.excesses[i][step], excess)
		f.worst = max(f.worst, excess/f.units[i])
		over := max(excess/f.units[i]+reliefMargin, 0)
		sum += float64(over * over)
		slopes[at] = 2 * over / f.units[i]
	}
	return sum
}
