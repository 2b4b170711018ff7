package plan

import (
	"github.com/cordon-sim/cordon/runner/internal/executing/execute"
	"github.com/cordon-sim/cordon/runner/internal/planning/resolve"
	"github.com/cordon-sim/cordon/runner/internal/steps/fit"
)

// settle puts what the fits found into the points of the plan's own copy of its experiment.
func (p *Plan) settle(engine *execute.Engine) error {
	var settled []int
	for i := range p.Fits {
		f := &p.Fits[i]
		outcome := engine.Outcome(f.Fit)
		f.open = !outcome.Usable()
		if f.open {
			p.LeaveOpen(i)
		} else {
			settled = append(settled, i)
			if err := p.Settle(i, outcome.Result.(*fit.Result).Best); err != nil {
				return err
			}
		}
		f.Point = p.Points[i]
	}
	for i, fault := range p.Recheck(settled) {
		p.Fits[i].Refusal = "at the fitted values, " + fault
	}
	return nil
}

// fitOf returns nil for an experiment without a fit.
func (b *builder) fitOf(e *resolve.Experiment, point int) *Fit {
	if e.Fit == nil {
		return nil
	}
	return &b.plans[e].Fits[point]
}

// gate holds back a step that would use the values of a fit, if there are none to use. The fit may be nil.
func (f *Fit) gate() []execute.Source {
	switch {
	case f == nil:
		return nil
	case f.open:
		return []execute.Source{f.estimates()}
	case f.Refusal != "":
		return []execute.Source{{Refusal: f.Refusal}}
	}
	return nil
}

// point returns the values that a step is planned with. Behind a gate they are the first guess,
// since a step must have numbers to be told from others. No such step is ever computed.
func (b *builder) point(e *resolve.Experiment, index int) resolve.Point {
	if f := b.fitOf(e, index); f.gate() != nil {
		return f.guess
	}
	return e.Points[index]
}

// lender returns the fit whose values a replayed rule or schedule may take from its origin, or nil.
func (b *builder) lender(replay *resolve.Replay, point int) *Fit {
	if replay == nil || len(replay.Borrowed) == 0 && replay.Strategy.FixedSchedule() {
		return nil
	}
	return b.fitOf(replay.Experiment, replay.Points[point])
}

// gates are those of a simulation.
func (b *builder) gates(e *resolve.Experiment, point int, strategy *resolve.Strategy) []execute.Source {
	return append(b.fitOf(e, point).gate(), b.lender(strategy.Replay, point).gate()...)
}

// AwaitsFit reports whether a step needs a fit that is still to compute, or a step that does.
func AwaitsFit(engine *execute.Engine, node *execute.Node) bool {
	for parent := range node.Parents() {
		if engine.Outcome(parent).State == execute.Pending && (parent.Kind() == fit.Kind || AwaitsFit(engine, parent)) {
			return true
		}
	}
	return false
}
