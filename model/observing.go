package model

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/syntax"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// An Observing says what an Observer computes. It is not meant for callers.
type Observing struct {
	Grid Grid
	// Parameters defines, by formulas, all those that are no Unknowns.
	Unknowns   []string
	Parameters map[string]string
	Quantities []Quantity
	// Formulas are over parameters.
	Formulas []string
	// Open says that levels will be given with Observer.Continued, so that controls need no past.
	Open bool
}

// A Quantity is an expression at some times, or its Integral from some times to those. It is not meant for callers.
type Quantity struct {
	Of       string
	Integral bool
	From, At []float64
}

// An observatory is what the Observers of one Observing share.
//
// Its twin of the model has the rules of the past as its own, a state for each integral, and a Point for
// each quantity. A row is then a weighted sum of Points at stops.
type observatory struct {
	// cut is the model without what the quantities do not depend on. It has the twin's parameters and controls.
	cut, twin *Model
	grid      Grid
	rows      int
	// stops rise, and offGrid are those of them that are no grid times.
	stops, offGrid []float64
	shares         []share
	// outputs yields the twin's parameters, the levels of the past and the formulas, from the unknowns.
	// slopes yields their weighted sum's derivative by each unknown, from the unknowns and then the weights.
	outputs, slopes *graph.Program
	unknowns        int
	formulas        int
	// pastRows says, for each step and control, which level of the past it has, or -1.
	pastRows []int

	// These serve Observer.Continued. now is the step at which the past ends, and applied has the levels from then on.
	quantities []Quantity
	now        int
	applied    []float64
}

// A share is what a Point at a stop adds to a row.
type share struct {
	row, point, stop int
	time, weight     float64
}

func (m *Model) newObservatory(o Observing) (*observatory, error) {
	b := &observatory{grid: o.Grid, unknowns: len(o.Unknowns), formulas: len(o.Formulas)}
	b.quantities, b.now = o.Quantities, m.PastSteps(o.Grid)
	if err := b.shortenGrid(m, o.Quantities); err != nil {
		return nil, err
	}
	var expressions []string
	for _, quantity := range o.Quantities {
		expressions = append(expressions, quantity.Of)
	}
	cut, err := m.definition.Observed(b.grid.time(b.grid.Steps), expressions...)
	if err != nil {
		return nil, err
	}
	if len(cut.Controls) > 0 && cut.Past == nil && !o.Open {
		return nil, fmt.Errorf("what is observed depends on the control %s, and no past says what that was",
			sortedKeys(cut.Controls)[0])
	}
	if b.cut, err = compile(cut, false); err != nil {
		return nil, err
	}
	if b.twin, err = compile(cut.reading(o.Quantities), false); err != nil {
		return nil, err
	}
	b.layOutShares(o.Quantities)
	b.layOutPast()
	return b, b.compileParameters(o)
}

// shortenGrid ends it with the last row. A rule gets one more step, since none decides at the horizon.
func (b *observatory) shortenGrid(m *Model, quantities []Quantity) error {
	if err := b.grid.check(); err != nil {
		return err
	}
	steps := 1
	for _, quantity := range quantities {
		if quantity.Integral && len(quantity.From) != len(quantity.At) {
			return errors.New("each row of an integral needs the start of its period")
		}
		for _, time := range slices.Concat(quantity.From, quantity.At) {
			if share := time / b.grid.Step; !(share >= -snap && share <= float64(b.grid.Steps)+snap) {
				return fmt.Errorf("a row at time %s is outside the times from 0 to %s",
					number(time), number(b.grid.time(b.grid.Steps)))
			}
			steps = max(steps, int(math.Ceil(time/b.grid.Step-snap)))
		}
	}
	b.grid.Steps = steps
	if past := m.definition.Past; past != nil && len(past.Rules) > 0 {
		b.grid.Steps++
	}
	return nil
}

// reading returns the definition of the twin. Its metrics are in the order of the quantities.
func (d Definition) reading(quantities []Quantity) Definition {
	d = d.clone()
	if d.Past != nil {
		d.Rules, d.Past = d.Past.Rules, nil
	}
	prefix := unusedPrefix(slices.Concat(d.Parameters, slices.Collect(maps.Keys(d.States)),
		slices.Collect(maps.Keys(d.Controls)), slices.Collect(maps.Keys(d.Terms)), slices.Collect(maps.Keys(d.Series))))
	for i, quantity := range quantities {
		of := quantity.Of
		if quantity.Integral {
			of = prefix + "total_" + strconv.Itoa(i)
			d.States[of] = "0"
			set(&d.Derivatives, of, quantity.Of)
		}
		set(&d.Metrics, prefix+strconv.Itoa(i), Metric{Kind: "final", Of: of})
	}
	return d
}

func unusedPrefix(names []string) string {
	prefix := "observed_"
	for slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, prefix) }) {
		prefix += "_"
	}
	return prefix
}

func (b *observatory) layOutShares(quantities []Quantity) {
	for point, quantity := range quantities {
		for i, at := range quantity.At {
			b.addShare(share{row: b.rows, point: point, time: at, weight: 1})
			if quantity.Integral {
				b.addShare(share{row: b.rows, point: point, time: quantity.From[i], weight: -1})
			}
			b.rows++
		}
	}
	for _, s := range b.shares {
		b.stops = append(b.stops, s.time)
	}
	slices.Sort(b.stops)
	b.stops = slices.Compact(b.stops)
	for i, s := range b.shares {
		b.shares[i].stop, _ = slices.BinarySearch(b.stops, s.time)
	}
	b.offGrid = slices.DeleteFunc(slices.Clone(b.stops), b.isGridTime)
}

func (b *observatory) isGridTime(time float64) bool {
	_, err := b.grid.Index(time)
	return err == nil
}

// addShare follows Euler's method along straight lines, since a stop between grid times would change its states.
func (b *observatory) addShare(s share) {
	s.time = timeline.Snapped(s.time, b.grid.Step)
	if b.grid.Method != "euler" || b.isGridTime(s.time) {
		b.shares = append(b.shares, s)
		return
	}
	step, fraction := math.Modf(s.time / b.grid.Step)
	before, after := s, s
	before.time, before.weight = b.grid.time(int(step)), s.weight*(1-fraction)
	after.time, after.weight = b.grid.time(int(step)+1), s.weight*fraction
	b.shares = append(b.shares, before, after)
}

func (b *observatory) layOutPast() {
	controls := len(b.cut.system.Controls)
	b.pastRows = slices.Repeat([]int{-1}, b.grid.Steps*controls)
	first := 0
	for control, series := range b.cut.system.past.levels {
		for step, row := 0, 0; step < b.grid.Steps && len(series.levels) > 0; step++ {
			row = series.rowAt(b.grid, step, row)
			b.pastRows[step*controls+control] = first + row
		}
		first += len(series.levels)
	}
}

func (b *observatory) compileParameters(o Observing) error {
	g := graph.New()
	names, scope, err := lowerParameters(g, o.Parameters, o.Unknowns)
	if err != nil {
		return err
	}
	var outputs []graph.ID
	for _, name := range b.twin.system.Parameters {
		if _, found := slices.BinarySearchFunc(names, name, CompareNames); !found {
			return fmt.Errorf("the parameter %s has no value", name)
		}
		outputs = append(outputs, scope.Name(name))
		b.twin.system.Fixed = append(b.twin.system.Fixed, g.Node(scope.Name(name)).Varies == 0)
	}
	var trees []*syntax.Node
	for _, series := range b.cut.system.past.levels {
		trees = append(trees, series.levels...)
	}
	for _, text := range o.Formulas {
		formula, err := NewFormula(text, names)
		if err != nil {
			return err
		}
		trees = append(trees, formula.tree)
	}
	outputs = append(outputs, scope.LowerAll(trees)...)
	seeds := make([]graph.Partial, len(outputs))
	for i, output := range outputs {
		seeds[i] = graph.Partial{Of: output, Factor: g.Cell(b.unknowns+i, graph.ByParameter)}
	}
	by := make([]graph.ID, b.unknowns)
	for i := range by {
		by[i] = g.Cell(i, graph.ByParameter)
	}
	b.outputs = g.Program(outputs...)
	b.slopes = g.Program(g.Gradient(seeds, by)...)
	return nil
}
