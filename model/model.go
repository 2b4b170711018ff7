package model

import (
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// A Model is a checked Definition, ready to run. It is safe for concurrent use.
type Model struct {
	definition Definition
	system     *parsed
	cell       scheme.Layout
	plain      scheme.Plain
	// metrics yields every metric from the parameters and then the measured ones.
	metrics *graph.Program

	// locatingKinks returns the twin that kinks.go describes.
	locatingKinks func() (*Model, error)

	// pastLevels yields those of each control in turn, from the parameters.
	// pastRules is the model that follows its rules.
	pastLevels     *graph.Program
	pastLevelCount int
	pastRules      func() (*Model, error)

	// shift is nil unless time 0 stands for a later time.
	shift *shift

	*machineCode
	// lastTimeline spares runs that differ in other parameters the search for breaks.
	lastTimeline atomic.Pointer[datedTimeline]
}

// machineCode is compiled on first use, and shared by all the shifts of a model.
type machineCode struct {
	mutex      sync.Mutex
	codes      map[codeKey]func() (*scheme.Code, error)
	pieces     map[codeKey]func() (*scheme.Pieces, error)
	pointwise  map[string]func() (*scheme.Pointwise, error)
	extensions map[string]extension

	lastPrograms atomic.Pointer[formulaPrograms]
}

// Compile checks a definition. Its error is an Errors.
func Compile(d Definition) (*Model, error) { return compile(d.clone(), false) }

func compile(d Definition, locateKinks bool) (*Model, error) {
	system, err := d.parse()
	if err != nil {
		return nil, err
	}
	system.Analyse(locateKinks)
	m := &Model{
		definition: d,
		system:     system,
		cell:       system.Layout(),
		plain:      system.Plain(),
		machineCode: &machineCode{
			codes:      map[codeKey]func() (*scheme.Code, error){},
			pieces:     map[codeKey]func() (*scheme.Pieces, error){},
			pointwise:  map[string]func() (*scheme.Pointwise, error){},
			extensions: map[string]extension{},
		},
	}
	m.locatingKinks = sync.OnceValues(func() (*Model, error) { return compile(d, true) })
	if m.plain.Size > maxNodes {
		message := fmt.Sprintf("the equations have %d operations, over the limit of %d", m.plain.Size, maxNodes)
		return nil, Errors{{Message: message, Hint: "use fewer groups"}}
	}
	g := graph.New()
	scope, _ := m.formulaScope(g, graph.None)
	var outputs []graph.ID
	for _, name := range system.metricNames {
		outputs = append(outputs, scope.Name(name))
	}
	m.metrics = g.Program(outputs...)
	m.compilePast(g, scope.LowerAll)
	return m, nil
}

// formulaScope has the parameters and then the measured metrics as its cells, and returns the latter.
func (m *Model) formulaScope(g *graph.Graph, rounding graph.ID) (*scheme.Scope, []graph.ID) {
	known := map[string]graph.ID{}
	for i, name := range m.system.Parameters {
		known[name] = g.Cell(i, graph.ByParameter)
	}
	measured := make([]graph.ID, len(m.system.Measured))
	for i, metric := range m.system.Measured {
		measured[i] = g.Cell(len(m.system.Parameters)+i, graph.ByState)
		known[metric.Name] = measured[i]
	}
	return scheme.NewScope(g, known, m.system.formulas, rounding), measured
}

// Parameters returns the names of the parameters, in the order that their values are passed in.
func (m *Model) Parameters() []string { return slices.Clone(m.system.Parameters) }

// States returns the names of the states.
func (m *Model) States() []string { return slices.Clone(m.system.States) }

// Controls returns the names of the controls.
func (m *Model) Controls() []string { return slices.Clone(m.system.Controls) }

// Metrics returns the names of the metrics.
func (m *Model) Metrics() []string { return slices.Clone(m.system.metricNames) }

// Bounds returns the min and max of each control.
func (m *Model) Bounds(parameters []float64) (low, high []float64) {
	count := len(m.system.Controls)
	bounds := make([]float64, 2*count)
	m.plain.Bounds.Run(bounds, parameters, 1)
	return bounds[:count:count], bounds[count:]
}

// A purpose is what machine code is for.
type purpose uint8

const (
	toTrace purpose = iota
	toSample
	toDifferentiate
)

type codeKey struct {
	purpose
	scheme.Variant
}

// code compiles each kind of machine code once, on first use.
func (m *Model) code(key codeKey) (*scheme.Code, error) {
	m.mutex.Lock()
	if m.codes[key] == nil {
		m.codes[key] = sync.OnceValues(func() (*scheme.Code, error) { return m.generate(key) })
	}
	compile := m.codes[key]
	m.mutex.Unlock()
	return compile()
}

func (m *Model) generate(key codeKey) (*scheme.Code, error) {
	switch key.purpose {
	case toTrace:
		return m.system.Trace(key.Variant)
	case toSample:
		return m.system.Sample(key.Variant)
	default:
		return m.system.Differentiate(key.Variant)
	}
}

// parseFormulas checks formulas over the metrics and parameters.
func (m *Model) parseFormulas(formulas []string) ([]*syntax.Node, error) {
	c := checker{roles: m.system.roles}
	trees := make([]*syntax.Node, len(formulas))
	for i, formula := range formulas {
		trees[i] = c.parse(formula, inFormulas, location{words: "the formula " + formula})
	}
	return trees, c.errors.orNil()
}
