package model

import (
	"maps"
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// Parameters works out parameters that are defined by each other. It is safe for concurrent use.
// It is not meant for callers.
type Parameters struct {
	names   []string
	program *graph.Program
}

// NewParameters parses definitions. The given parameters get their values from
// the caller of Values, and need no definition. Its error is an Errors.
// It is not meant for callers.
func NewParameters(definitions map[string]string, given ...string) (*Parameters, error) {
	g := graph.New()
	names, scope, err := lowerParameters(g, definitions, given)
	if err != nil {
		return nil, err
	}
	outputs := make([]graph.ID, len(names))
	for i, name := range names {
		outputs[i] = scope.Name(name)
	}
	return &Parameters{names: names, program: g.Program(outputs...)}, nil
}

// lowerParameters returns the names of them all, and a scope in which the given ones are the first cells.
func lowerParameters(g *graph.Graph, definitions map[string]string, given []string) ([]string, *scheme.Scope, error) {
	all := map[string]string{}
	maps.Copy(all, definitions)
	known := map[string]graph.ID{}
	for i, name := range given {
		all[name] = "0" // declares the name; its cell takes precedence
		known[name] = g.Cell(i, graph.ByParameter)
	}
	names := sortedKeys(all)
	c := checker{roles: map[string]role{scheme.Time: asTime}}
	c.declare(names, asParameter)
	path := func(name string) []string { return []string{"parameters", name} }
	trees := map[string]*syntax.Node{}
	for _, name := range names {
		trees[name] = c.parse(all[name], asParameter, locate("the parameter "+name, path(name)...))
	}
	c.checkCycles(names, trees, path)
	if len(c.errors) > 0 {
		return nil, nil, c.errors
	}
	return names, scheme.NewScope(g, known, trees, graph.None), nil
}

// Names returns all the parameters.
func (p *Parameters) Names() []string { return slices.Clone(p.names) }

// Values writes the value of each of Names to dst, from the values of the given ones.
func (p *Parameters) Values(dst, given []float64) { p.program.Run(dst, given, 1) }
