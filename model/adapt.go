package model

import (
	"context"
	"errors"
	"math"

	"github.com/cordon-sim/cordon/model/internal/scheme"
)

// Adapting the mesh by local error. Each step is integrated from one state with some parts and with twice as many.
// While the two disagree, the parts are doubled; where they agree by far, the next step tries fewer.
//
// Invariants:
//   - The trajectory goes on from the coarser of the two, so an instability builds up until it is seen.
//   - An error is measured against the largest size that a state has had so far.
//     A seed is then as exact as its epidemic.

const (
	// stepShares is how many steps may each use up their whole allowance, within the tolerance of the trajectory.
	stepShares = 16
	// roomToHalve is the share of its allowance under which a step's error lets the next have fewer parts.
	roomToHalve = 1.0 / (4 * errorPerDoubling)
	// maxPatience is the most steps that pass before fewer parts are tried again, or go unchecked.
	maxPatience = 16
	// From costlyParts on, steps that keep needing the same are checked only now and then, unless that proved rash.
	costlyParts = 8
)

// An adaptation is one pass along the grid.
type adaptation struct {
	run
	least     scheme.Mesh
	budget    int
	tolerance float64
	thorough  bool
	// columns counts the states, and any integrals, whose error counts.
	columns int

	stepper stepper
	parts   []int
	spent   int
	// scales is the largest size of each column so far. before and fine are room for values.
	scales, before, fine []float64
}

// A stepper takes one step at a time, as often as it likes.
type stepper interface {
	// mark makes the present the start of the next step, and returns the states and integrals there.
	mark() []float64
	// try integrates that step, and returns those at its end, and its levels.
	try(ctx context.Context, step, parts int, checking bool) (carried, levels []float64, err error)
	// finish returns the solution that the last tries make up.
	finish(ctx context.Context, mesh scheme.Mesh) (*solution, error)
	Release()
}

// errStuck is a step for which no affordable subdivision is enough.
type errStuck struct{ discrepancy }

func (errStuck) Error() string { return "a step does not reach the accuracy" }

func (a adaptation) solve(ctx context.Context) (*solution, error) {
	var err error
	a.stepper, err = a.newStepper()
	if err != nil {
		return nil, err
	}
	defer a.stepper.Release()
	a.parts = make([]int, a.grid.Steps)
	a.scales = make([]float64, a.columns)
	skipped, err := a.march(ctx)
	stuck, isStuck := errors.AsType[errStuck](err)
	switch {
	case isStuck && skipped:
		a.thorough, a.spent = true, 0
		return a.solve(ctx)
	case isStuck:
		for step := stuck.step + 1; step < a.grid.Steps; step++ {
			a.parts[step] = 1
		}
		return nil, a.investigate(ctx, scheme.MeshOf(a.parts), stuck.step, &stuck.discrepancy)
	case err != nil:
		return nil, err
	}
	return a.stepper.finish(ctx, scheme.MeshOf(a.parts))
}

// A pace decides how many parts the next step tries, and whether it is checked.
type pace struct {
	parts int
	// divisor is what the last reduction divided the parts by, or 1.
	divisor int
	// steady counts the checks since the parts last rose, or fell for good. wait and unchecked count down steps.
	steady, wait, unchecked int
}

func (p *pace) learn(needed, previous int, ratio float64) {
	failed := p.divisor > 1 && needed > p.parts
	p.steady++
	if needed != previous {
		p.steady = 0
	}
	p.wait--
	if failed {
		p.wait = min(1+p.steady, maxPatience)
	}
	if needed >= costlyParts {
		p.unchecked = min(p.steady, maxPatience)
	}
	p.divisor *= 2
	if ratio >= roomToHalve || p.wait > 0 {
		p.divisor = 1
	}
	p.parts = max(needed/p.divisor, 1)
	p.divisor = min(p.divisor, needed)
}

// march fills in the parts, and reports whether any step went unchecked.
func (a *adaptation) march(ctx context.Context) (skipped bool, err error) {
	p := pace{parts: 1, divisor: 1}
	previous := 0
	for step := range a.grid.Steps {
		a.before = append(a.before[:0], a.stepper.mark()...)
		for i := range a.scales {
			a.scales[i] = max(a.scales[i], math.Abs(a.before[i]))
		}
		a.spent += 2 * previous
		if p.unchecked > 0 && !a.thorough && previous >= a.least.At(step) && a.spent < a.budget {
			p.unchecked--
			a.parts[step] = previous
			skipped = true
			if _, _, err := a.stepper.try(ctx, step, previous, false); err != nil {
				return skipped, err
			}
			continue
		}
		p.parts = max(p.parts, a.least.At(step))
		ratio, err := a.settle(ctx, step, p.parts)
		if err != nil {
			return skipped, err
		}
		p.learn(a.parts[step], previous, ratio)
		previous = a.parts[step]
	}
	return skipped, nil
}

// settle doubles a step's parts until they are enough, and returns the share of its allowance that it then uses.
func (a *adaptation) settle(ctx context.Context, step, parts int) (float64, error) {
	for ; ; parts *= 2 {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		a.parts[step] = parts
		fine, _, err := a.stepper.try(ctx, step, a.checkingParts(parts), true)
		if err != nil {
			return 0, err
		}
		a.fine = append(a.fine[:0], fine...)
		coarse, levels, err := a.stepper.try(ctx, step, parts, false)
		if err != nil {
			return 0, err
		}
		ratio, column := a.localExcess(coarse)
		last := 4*parts > scheme.MaxParts || a.spent+4*parts > a.budget
		states := len(a.system.States)
		switch {
		case ratio > 1 && last:
			return 0, errStuck{discrepancy{what: a.describeColumn(column), step: step, ratio: ratio}}
		case ratio > 1:
		case last || a.overshooter(a.grid.time(step+1), a.before[:states], coarse[:states], levels) < 0:
			return ratio, nil
		}
	}
}

// localExcess returns the largest difference from the finer try, over what is allowed.
func (a *adaptation) localExcess(coarse []float64) (worst float64, column int) {
	states := len(a.system.States)
	floor := noise * max(largest(a.scales[:states]), largest(a.fine[:states]))
	for i, scale := range a.scales {
		allowed := a.tolerance*max(scale, math.Abs(a.fine[i])) + floor
		if i >= states {
			allowed += floor * a.grid.Step
		}
		if ratio := excess(math.Abs(coarse[i]-a.fine[i]), allowed); ratio > worst {
			worst, column = ratio, i
		}
	}
	return worst, column
}

// describeColumn names a state, or the integral that follows them.
func (m *Model) describeColumn(column int) string {
	if states := len(m.system.States); column >= states {
		return m.system.Measured[column-states].Describe()
	}
	return "the state " + m.system.States[column]
}
