package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/syntax"
)

// A role is what a name stands for. Roles combine into sets.
type role uint8

const (
	asParameter role = 1 << iota
	asState
	asControl
	asTerm
	asSeries
	asMetric
	asTime
	// asColumn is a name that the caller of NewFormula gave.
	asColumn

	inEquations = asParameter | asState | asControl | asTerm | asSeries | asTime
	inFormulas  = asParameter | asMetric
)

var roleNames = map[role]string{
	asParameter: "parameter",
	asState:     "state",
	asControl:   "control",
	asTerm:      "term",
	asSeries:    "series",
	asMetric:    "metric",
	asTime:      "time",
}

func (r role) String() string { return roleNames[r] }

// A location is a field, and how a message refers to it.
type location struct {
	path  []string
	words string
}

func locate(words string, path ...string) location { return location{path: path, words: words} }

// An origin says where an expression was written.
type origin struct {
	tree *syntax.Node
	location
}

// A checker parses expressions against a set of names, and gathers the mistakes.
type checker struct {
	roles   map[string]role
	errors  Errors
	origins []origin
	// clashes are the roles that names could not take, having another already.
	clashes map[string]role
	// outputs serve a hint. No expression can name one.
	outputs map[string]Output
}

const (
	// maxSuggestions bounds the time spent on a large generated model that is wrong throughout.
	maxSuggestions = 100
	// maxListed and maxCycleShown, in names, keep a message to a few lines.
	maxListed     = 30
	maxCycleShown = 12
)

const nameHint = "use letters, digits and _, and do not start with a digit"

func (c *checker) declare(names []string, r role) {
	for _, name := range names {
		path := []string{strings.TrimSuffix(r.String(), "s") + "s", name}
		earlier, taken := c.roles[name]
		switch {
		case name == scheme.Time:
			c.report(path, fmt.Sprintf("a %s cannot be named %q, which is time", r, name), "rename it")
		case !syntax.IsName(name):
			c.report(path, fmt.Sprintf("%q cannot be the name of a %s", name, r), nameHint)
		case taken:
			c.report(path, fmt.Sprintf("%q is both a %s and a %s", name, earlier, r), "rename one of them")
			if c.clashes == nil {
				c.clashes = map[string]role{}
			}
			c.clashes[name] |= r
		default:
			c.roles[name] = r
		}
	}
}

// require reports a name that was not declared in this role.
func (c *checker) require(name string, r role, path ...string) {
	if (c.roles[name]|c.clashes[name])&r == 0 {
		c.report(path, fmt.Sprintf("%q is not a %s of the model", name, r), c.suggest(name, r))
	}
}

func (c *checker) report(path []string, message, hint string) {
	c.errors = append(c.errors, Error{Path: path, Message: message, Hint: hint})
}

// parse returns a tree even for text that has mistakes, so that checking can go on.
func (c *checker) parse(text string, allowed role, at location) *syntax.Node {
	return c.parseWith(syntax.Parse, text, allowed, at)
}

func (c *checker) parseWith(
	parse func(string) (*syntax.Node, *syntax.Error), text string, allowed role, at location,
) *syntax.Node {
	where := ""
	if at.words != "" {
		where = " in " + at.words
	}
	tree, err := parse(text)
	if err != nil {
		c.errors = append(c.errors, syntaxError(at.path, err, where))
		return &syntax.Node{}
	}
	c.origins = append(c.origins, origin{tree: tree, location: at})
	reported := map[string]bool{}
	tree.Names(func(n *syntax.Node) {
		r, known := c.roles[n.Text]
		if r&allowed != 0 || !known && n.Text == "pi" || reported[n.Text] {
			return
		}
		reported[n.Text] = true
		if known {
			message := fmt.Sprintf("the %s %q cannot be used%s", r, n.Text, where)
			c.errors = append(c.errors, errorAt(at.path, n, message, misplacedHint(n.Text, allowed)))
		} else {
			message := fmt.Sprintf("unknown name %q%s", n.Text, where)
			c.errors = append(c.errors, errorAt(at.path, n, message, c.suggest(n.Text, allowed)))
		}
	})
	if strings.Contains(text, syntax.SpectralRadius) {
		c.checkMatrices(tree, at.path, where)
	}
	return tree
}

// checkMatrices keeps all but parameters out of each spectral radius.
func (c *checker) checkMatrices(n *syntax.Node, path []string, where string) {
	if n.Kind != syntax.Call || n.Text != syntax.SpectralRadius {
		for _, arg := range n.Args {
			c.checkMatrices(arg, path, where)
		}
		return
	}
	reported := false
	n.Names(func(name *syntax.Node) {
		if r := c.roles[name.Text]; r&^(asParameter|asColumn) != 0 && !reported {
			reported = true
			message := fmt.Sprintf("the %s %q cannot be used in %s%s", r, name.Text, n.Text, where)
			c.errors = append(c.errors, errorAt(path, name, message, "its matrix takes parameters alone"))
		}
	})
}

func misplacedHint(name string, allowed role) string {
	switch allowed {
	case inEquations:
		return "a metric is known only once a run has ended; use a state or a term"
	case inFormulas:
		return "a formula combines metrics and parameters; " +
			fmt.Sprintf("measure it first with a metric such as {final: %q}", name)
	default:
		return "only numbers and parameters can be used there"
	}
}

func (c *checker) suggest(name string, allowed role) string {
	if len(c.errors) > maxSuggestions {
		return ""
	}
	if _, isOutput := c.outputs[name]; isOutput {
		return "an output is only a column of the trajectories; to use its expression, declare that as a term too"
	}
	names := slices.DeleteFunc(sortedKeys(c.roles), func(name string) bool { return c.roles[name]&allowed == 0 })
	family, _, grouped := strings.Cut(name, "[")
	isSibling := func(other string) bool { return strings.HasPrefix(other, family+"[") }
	switch near := Suggest(name, names); {
	case grouped && slices.ContainsFunc(names, isSibling):
		return family + " is declared for other members only; declare it for this one too, or for all with an index"
	case near != "" && c.roles[near] == asColumn:
		return fmt.Sprintf("did you mean %q?", near)
	case near != "":
		return fmt.Sprintf("did you mean the %s %q?", c.roles[near], near)
	case len(names) == 0:
		return "only numbers can be used here"
	}
	for i, name := range names {
		if family, _, grouped := strings.Cut(name, "["); grouped {
			names[i] = family + "[…]"
		}
	}
	names = slices.Compact(names)
	if len(names) > maxListed {
		names = append(names[:maxListed], "…")
	}
	return "declare it, or use one of " + strings.Join(names, ", ")
}

// checkCycles reports each chain of definitions that leads back to its start, by depth-first search.
func (c *checker) checkCycles(names []string, trees map[string]*syntax.Node, path func(name string) []string) {
	const unvisited, visiting, visited = 0, 1, 2
	progress := map[string]int{}
	var chain []string
	var visit func(name string)
	visit = func(name string) {
		progress[name] = visiting
		chain = append(chain, name)
		reported := false
		trees[name].Names(func(n *syntax.Node) {
			switch {
			case trees[n.Text] == nil:
			case progress[n.Text] == unvisited:
				visit(n.Text)
			case progress[n.Text] == visiting && !reported:
				reported = true
				message := "a cycle of definitions: " + describeCycle(chain[slices.Index(chain, n.Text):])
				c.errors = append(c.errors, errorAt(path(name), n, message, "define one of them without the others"))
			}
		})
		progress[name] = visited
		chain = chain[:len(chain)-1]
	}
	for _, name := range names {
		if progress[name] == unvisited {
			visit(name)
		}
	}
}

func describeCycle(names []string) string {
	names = slices.Concat(names, names[:1])
	if len(names) > maxCycleShown {
		const head, tail = maxCycleShown / 2, maxCycleShown/2 - 1
		names = slices.Concat(names[:head], []string{"…"}, names[len(names)-tail:])
	}
	return strings.Join(names, " → ")
}
