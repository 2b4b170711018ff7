package model

import (
	"slices"

	"github.com/cordon-sim/cordon/model/internal/graph"
	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// A Formula is an expression over named numbers. It is safe for concurrent use.
// It is not meant for callers.
type Formula struct {
	tree    *syntax.Node
	uses    []string
	program *graph.Program
}

// NewFormula parses text, which may refer to these names. Its error is an Errors.
// It is not meant for callers.
func NewFormula(text string, names []string) (*Formula, error) {
	// A model with groups has many formulas over many names, of which each uses few.
	written := map[string]bool{}
	for _, span := range syntax.Names(text) {
		written[text[span[0]:span[1]]] = true
	}
	c := checker{roles: map[string]role{}}
	g := graph.New()
	known := map[string]graph.ID{}
	for i := 0; i < len(names) && len(known) < len(written); i++ {
		if name := names[i]; written[name] && known[name] == graph.None {
			c.roles[name] = asColumn
			known[name] = g.Cell(i, graph.ByParameter)
		}
	}
	tree := c.parse(text, asColumn, location{})
	if len(c.errors) > 0 {
		return nil, explainFormula(text, names)
	}
	scope := scheme.NewScope(g, known, nil, graph.None)
	return &Formula{tree: tree, uses: sortedKeys(known), program: g.Program(scope.Lower(tree))}, nil
}

// explainFormula checks text against all the names, any of which a hint may suggest.
func explainFormula(text string, names []string) Errors {
	c := checker{roles: make(map[string]role, len(names))}
	for _, name := range names {
		c.roles[name] = asColumn
	}
	c.parse(text, asColumn, location{})
	return c.errors
}

// Eval returns the formula's value, given the values of the names that NewFormula had.
func (f *Formula) Eval(values []float64) float64 {
	var result [1]float64
	f.program.Run(result[:], values, 1)
	return result[0]
}

// Uses returns the names that the formula refers to.
func (f *Formula) Uses() []string { return slices.Clone(f.uses) }

// String is the same for all spellings of one formula.
func (f *Formula) String() string { return f.tree.String() }
