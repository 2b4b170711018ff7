package model

import (
	"fmt"
	"math"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// A parsedOutput that is an integral is carried along like a metric, which no formula can name.
type parsedOutput struct {
	of       *syntax.Node
	integral *scheme.Metric
}

// parseOutputs returns the integrals among them.
func (p *parsed) parseOutputs(c *checker, d Definition) (integrals []*scheme.Metric) {
	p.outputNames = sortedKeys(d.Outputs)
	integral, _ := scheme.KindNamed("integral")
	for _, name := range p.outputNames {
		at := locate("the output "+name, "outputs", name)
		if role := c.roles[name]; role&(asParameter|asState|asControl) != 0 {
			c.report(at.path, fmt.Sprintf("%q is both a %s and an output", name, role), "rename the output")
		} else if !syntax.IsName(name) {
			c.report(at.path, fmt.Sprintf("%q cannot be the name of an output", name), nameHint)
		}
		if !d.Outputs[name].Integral {
			p.outputs = append(p.outputs, parsedOutput{of: c.parse(d.Outputs[name].Of, inEquations, at)})
			p.Outputs = append(p.Outputs, p.outputs[len(p.outputs)-1].of)
			continue
		}
		at.path = append(at.path, "integral")
		of := c.parse(d.Outputs[name].Of, inEquations, at)
		metric := &scheme.Metric{Name: at.words, Kind: integral, Of: of, ByStep: true}
		p.outputs = append(p.outputs, parsedOutput{of: of, integral: metric})
		integrals = append(integrals, metric)
	}
	return integrals
}

// Outputs returns the names of the outputs.
func (m *Model) Outputs() []string { return slices.Clone(m.system.outputNames) }

// outputRows returns a row of outputs for each grid time.
func (s *solution) outputRows() []float64 {
	if len(s.system.outputs) == 0 {
		return nil
	}
	rows := make([]float64, 0, (s.grid.Steps+1)*len(s.system.outputs))
	cells := make([]float64, s.cell.Cells)
	values := make([]float64, len(s.system.Outputs))
	for step := range s.grid.Steps + 1 {
		s.loadMoment(cells, s.grid.time(step), s.states(step), s.controls(step))
		cells[s.cell.Clock] = float64(step)
		s.plain.Outputs.Run(values, cells, 1)
		unread := values
		for _, output := range s.system.outputs {
			switch {
			case output.integral == nil:
				rows = append(rows, finiteOrNaN(unread[0]))
				unread = unread[1:]
			case step == 0:
				rows = append(rows, math.NaN())
			default:
				rows = append(rows, s.rise(output.integral, step))
			}
		}
	}
	return rows
}

// finiteOrNaN gives log(0) and 1/0 no value, like 0/0.
func finiteOrNaN(x float64) float64 {
	if Finite(x) {
		return x
	}
	return math.NaN()
}

// rise is what an integral gains in the step that ends at a grid time.
func (s *solution) rise(integral *scheme.Metric, step int) float64 {
	column := s.column(s.cell.Integrals + integral.Index)
	return s.row(step)[column] - s.row(step - 1)[column]
}

// loadMoment sets the cells that a plain program reads.
func (r run) loadMoment(cells []float64, time float64, states, levels []float64) {
	copy(cells, r.parameters)
	copy(cells[r.cell.States:], states)
	copy(cells[r.cell.Levels:], levels)
	cells[r.cell.Substep] = r.grid.Step
	cells[r.cell.Clock] = time / r.grid.Step
	timeline.LookUp(cells[r.cell.TimeModes:], r.system.Tables, time, r.grid.Step)
}
