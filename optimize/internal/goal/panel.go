// A panel evaluates its members, and yields what one Evaluator would for a nominal problem: the mean objective,
// the certain limits, and the smoothed quantile of the severities.

package goal

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/optimize/internal/parallel"
)

const (
	// A draw's excesses are joined by a smooth maximum, over this share of the quantile's width.
	joinShare = 0.25
	// leastParallelWork is that of a Score, as ScoresWithin counts it, under which workers cost more than they save.
	leastParallelWork = 100_000
)

type panel struct {
	*chance
	// seats goes with the members, each of which keeps its own tape.
	seats   []seat
	workers int
	// peaks is the room that each member has among the indices of a PeakFunc.
	peaks int
	// severities, weights and slopes are by member, for the quantile.
	severities, weights, slopes []float64
}

type seat struct {
	// Evaluator is nil where the model takes no such parameters.
	*model.Evaluator
	outputs, adjoints outputs
	// parts is by uncertain limit: the derivative of the severity by its excess.
	parts    []float64
	gradient []float64
	active   bool
}

// seat makes a panel of some draws, and of the points of the objective. The nominal one has what is certain.
func (g *Goal) seat(draws []member) error {
	members := []member{{realization: g.nominal(), objectiveWeight: 1}}
	if !g.certainObjective {
		members[0].objectiveWeight = 0
		for i, point := range g.Chance.Points {
			members = append(members, member{realization: g.draw(point), objectiveWeight: g.Chance.Weights[i]})
		}
	}
	g.chance.members = slices.Concat(members, draws)
	blended := g.blended != nil
	g.Close()
	var err error
	if g.plain, err = g.newEvaluator(false); err == nil && blended {
		return g.Blend()
	}
	return err
}

func (g *Goal) newPanel(blended bool) (*panel, error) {
	c := g.chance
	p := &panel{chance: c, workers: 1, peaks: len(g.Model.Metrics())}
	if g.ScoresWithin(leastParallelWork) == 0 {
		p.workers = max(g.Workers, 1)
	}
	for _, m := range c.members {
		e, err := g.Model.NewEvaluator(g.evaluation(c.formulas, blended), m.parameters)
		if err != nil && m.weight == 0 {
			p.Close()
			return nil, m.blame(err)
		}
		p.seats = append(p.seats, seat{
			Evaluator: e, outputs: slices.Repeat([]float64{math.NaN()}, len(c.formulas)),
			adjoints: make(outputs, len(c.formulas)), parts: make([]float64, len(c.uncertain)),
		})
		p.weights = append(p.weights, m.weight)
	}
	p.severities, p.slopes = make([]float64, len(p.seats)), make([]float64, len(p.seats))
	return p, nil
}

// SetParameters has nothing to do: each member has its own.
func (p *panel) SetParameters([]float64) {}

func (p *panel) Close() {
	for _, s := range p.seats {
		if s.Evaluator != nil {
			s.Close()
		}
	}
}

func (p *panel) each(visit func(i int, s *seat)) {
	parallel.Share(p.workers, len(p.seats), func(_, i int) {
		if p.seats[i].Evaluator != nil {
			visit(i, &p.seats[i])
		}
	})
}

func (p *panel) Values(dst, levels []float64) {
	p.each(func(_ int, s *seat) { s.Values(s.outputs, levels) })
	p.combine(dst)
}

// Forward calls peak from several goroutines, and never with one index from two.
func (p *panel) Forward(dst, levels []float64, rounding float64, peak model.PeakFunc) {
	p.each(func(i int, s *seat) {
		var own model.PeakFunc
		if peak != nil {
			own = func(index int, slopes, values []float64) float64 { return peak(i*p.peaks+index, slopes, values) }
		}
		s.Forward(s.outputs, levels, rounding, own)
	})
	p.combine(dst)
}

func (p *panel) combine(dst outputs) {
	dst[objectiveIndex] = 0
	for i, m := range p.members {
		if m.objectiveWeight != 0 {
			dst[objectiveIndex] += float64(m.objectiveWeight * p.seats[i].outputs.objective())
		}
		p.severities[i] = math.Inf(1)
		if m.weight != 0 {
			p.severities[i] = p.severity(&p.seats[i])
		}
	}
	for k, limit := range p.certain {
		copy(dst[metricIndex(k):][:2], p.seats[0].outputs[metricIndex(limit):])
	}
	if joint := metricIndex(len(p.certain)); len(p.uncertain) > 0 {
		dst[joint], dst[joint+1] = p.quantile.value(p.slopes, p.severities, p.weights)+p.shift, 0
		if math.IsInf(dst[joint], 1) {
			dst[joint] = math.NaN()
		}
	}
}

// severity is the smooth maximum of smoothmax.go, around no centre. It sets the seat's parts.
func (p *panel) severity(s *seat) float64 {
	highest := math.Inf(-1)
	for k, limit := range p.uncertain {
		s.parts[k], _ = p.excess(limit, s.outputs)
		highest = max(highest, s.parts[k])
	}
	if math.IsInf(highest, 0) {
		return highest
	}
	width := joinShare * p.quantile.width
	for k, excess := range s.parts {
		s.parts[k] = (excess - highest) / width
	}
	projectOnSimplex(s.parts)
	severity := highest + width/2
	for k, limit := range p.uncertain {
		if part := s.parts[k]; part > 0 {
			excess, _ := p.excess(limit, s.outputs)
			severity += float64(part*(excess-highest)) - float64(width/2*part*part)
		}
	}
	return severity
}

// partOf is the derivative of the quantile last computed by a limit's excess in every draw.
func (p *panel) partOf(limit int) (part float64) {
	for i, s := range p.seats {
		if p.slopes[i] != 0 {
			part += float64(p.slopes[i] * s.parts[slices.Index(p.uncertain, limit)])
		}
	}
	return part
}

func (p *panel) Backward(gradient, weights []float64) {
	p.each(func(i int, s *seat) {
		p.seed(i, s, weights)
		s.active = slices.ContainsFunc(s.adjoints, func(adjoint float64) bool { return adjoint != 0 })
		if s.active {
			s.gradient = slices.Grow(s.gradient[:0], len(gradient))[:len(gradient)]
			s.Backward(s.gradient, s.adjoints)
		}
	})
	clear(gradient)
	for _, s := range p.seats {
		if s.active {
			floats.Add(gradient, s.gradient)
		}
	}
}

// seed sets the weight of each of a member's formulas.
func (p *panel) seed(i int, s *seat, weights outputs) {
	clear(s.adjoints)
	s.adjoints[objectiveIndex] = weights.objective() * p.members[i].objectiveWeight
	for k := 0; i == 0 && k < len(p.certain); k++ {
		s.adjoints[metricIndex(p.certain[k])] = weights.metric(k)
	}
	for k := 0; p.slopes[i] != 0 && k < len(p.uncertain); k++ {
		_, slope := p.excess(p.uncertain[k], s.outputs)
		s.adjoints[metricIndex(p.uncertain[k])] = weights.metric(len(p.certain)) * p.slopes[i] * s.parts[k] * slope
	}
}
