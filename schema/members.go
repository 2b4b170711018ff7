package schema

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/groups"
	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// Decoding spells groups out: a declaration with indices becomes one entry for each member, and each expression
// becomes plain. Nothing after Load needs to know of groups, but to present them.

// maxEntries bounds what the declarations of a project stand for.
const maxEntries = 1_000_000

// A decoder reads one part of a model or of an experiment.
type decoder struct {
	*loader
	// scope is nil where all is read as it is written, and no data file is.
	scope *groups.Scope
	// path leads to the part in the Project, where names are those of members.
	path []string
	// grid is the experiment's time.
	grid *tree.Node
	// shared, unless nil, takes the sums that members have in common.
	shared groups.Shared

	// declaration is the grouped one that is being read, or nil. binding is the member, and number counts those.
	*declaration
	binding groups.Binding
	number  int
}

// A declaration holds what its members have in common, so that each thing is read, and found at fault, once.
type declaration struct {
	name        groups.Pattern
	indices     groups.Indices
	expressions map[*tree.Node]*groups.Expression
	values      []memberValue
	levels      []timed
	observed    observedFile
	read        bool
}

func (d decoder) in(names ...string) decoder {
	d.path = slices.Concat(d.path, names)
	return d
}

// member turns to one of those that the node n stands for.
func (d decoder) member(name string, n *tree.Node, of *declaration, number int, b groups.Binding) decoder {
	d = d.in(name)
	d.declaration, d.number, d.binding = of, number, b
	if len(of.indices) > 0 || !slices.Equal(d.path, n.Path()) {
		d.remember(n)
	}
	return d
}

// expression reads a number or a formula, which may be left out.
func (d decoder) expression(n *tree.Node) Expression {
	written := expression(n)
	if d.scope == nil || !n.Is(tree.String) || !d.scope.MayChange(written) {
		return written
	}
	parsed := d.parse(n)
	if parsed == nil || d.speller.Exhausted() {
		return "0"
	}
	spelled, fault := d.speller.Spell(parsed, d.binding, d.shared)
	if fault != nil {
		d.reportWithin(n, fault)
		d.spoil(n)
		return "0"
	}
	return spelled
}

// parse returns nil for an expression that is at fault.
func (d decoder) parse(n *tree.Node) *groups.Expression {
	of := cmp.Or(d.declaration, &declaration{})
	if parsed, met := of.expressions[n]; met {
		return parsed
	}
	parsed, fault := d.scope.Parse(n, of.indices)
	if fault != nil {
		d.reportWithin(n, fault)
		parsed = nil
	}
	if of.expressions == nil {
		of.expressions = map[*tree.Node]*groups.Expression{}
	}
	of.expressions[n] = parsed
	return parsed
}

// reportWithin records a fault in a part of the string n.
func (l *loader) reportWithin(n *tree.Node, fault *groups.Fault) {
	at, _ := l.source.files.Within(n.Path(), fault.Offset, fault.Length)
	l.faults = append(l.faults, text.Fault{Span: at, Message: fault.Message, Hint: fault.Hint})
	l.spoiled = append(l.spoiled, n)
}

// spoil leaves out the whole model or experiment in which n lies.
func (l *loader) spoil(n *tree.Node) {
	l.spoiled = append(l.spoiled, l.root.Get(n.Path()[:declarationDepth]...))
}

// afford counts what a declaration stands for, unless that would pass the limit.
func (l *loader) afford(n *tree.Node, indices groups.Indices) bool {
	if total := l.entries + indices.Count(); total > maxEntries {
		message := fmt.Sprintf("%s stands for %.0f members, which brings the project over the limit of %d",
			n.Place(), indices.Count(), maxEntries)
		const hint = "use fewer members, or write a matrix over several groups as a product of smaller ones"
		l.found.Name(n, message, hint)
		l.spoil(n)
		return false
	}
	l.entries += indices.Count()
	return true
}

// A candidate is a declaration that may stand for members.
type candidate struct {
	node *tree.Node
	*declaration
}

// entries decodes a struct whose names may have subscripts. Of the declarations that stand for one member,
// that which names the most wins. It is nil for none.
func entries[T any](d decoder, section *tree.Node, decode func(decoder, *tree.Node) T) map[string]T {
	return entriesBut(nil, d, section, decode)
}

// entriesBut passes over the members that are taken.
func entriesBut[T any](
	taken map[string]T, d decoder, section *tree.Node, decode func(decoder, *tree.Node) T,
) map[string]T {
	if d.scope == nil || len(section.All()) == 0 {
		return mapOf(section, func(n *tree.Node) T { return decode(d, n) })
	}
	values := map[string]T{}
	winners := map[string]*candidate{}
	for _, c := range d.candidates(section) {
		clashed := false
		for number, b := range c.indices.Bindings() {
			name := c.name.At(b)
			_, passed := taken[name]
			switch winner := winners[name]; {
			case passed:
			case winner == nil:
				winners[name] = c
				values[name] = decode(d.member(name, c.node, c.declaration, number, b), c.node)
			case winner.name.Specificity() == c.name.Specificity() && !clashed:
				clashed = true
				message := fmt.Sprintf("%s and %s both stand for %s, and neither names more members",
					text.Quote(winner.node.Name), text.Quote(c.node.Name), name)
				d.found.Name(c.node, message, fmt.Sprintf("remove one, or settle it by declaring %q itself", name))
			}
		}
	}
	return values
}

// candidates are in order of falling specificity.
func (d decoder) candidates(section *tree.Node) (all []*candidate) {
	for _, n := range section.All() {
		c := &candidate{node: n, declaration: &declaration{}}
		var fault *groups.Fault
		c.name, fault = d.scope.Pattern(n.Name, &c.indices)
		if fault != nil {
			d.found.Name(n, fault.Message, fault.Hint)
			d.spoil(n)
		} else if d.afford(n, c.indices) {
			all = append(all, c)
		}
	}
	slices.SortStableFunc(all, func(a, b *candidate) int { return b.name.Specificity() - a.name.Specificity() })
	return all
}

// moves decodes flows or events: one for each member of the indices in the ends, unless both are then one state.
func moves[T any](d decoder, list *tree.Node, decode func(d decoder, n *tree.Node, from, to string) T) (all []T) {
	for _, n := range list.All() {
		if d.scope == nil {
			all = append(all, decode(d, n, n.Get("from").Text(), n.Get("to").Text()))
			continue
		}
		of := &declaration{}
		from, fromOK := d.pattern(n.Get("from"), &of.indices)
		to, toOK := d.pattern(n.Get("to"), &of.indices)
		if !fromOK || !toOK || !d.afford(n, of.indices) {
			continue
		}
		// Ends that are spelled alike are a slip, which the model's own checks name.
		alike := from.Equal(to)
		for number, b := range of.indices.Bindings() {
			if from.At(b) != to.At(b) || alike {
				all = append(all, decode(d.member(strconv.Itoa(len(all)), n, of, number, b), n, from.At(b), to.At(b)))
			}
		}
	}
	return all
}

// pattern reads a string that names a state, a metric or a column.
func (d decoder) pattern(n *tree.Node, indices *groups.Indices) (_ groups.Pattern, ok bool) {
	pattern, fault := d.scope.Pattern(n.Text(), indices)
	if fault != nil {
		d.reportWithin(n, fault)
	}
	return pattern, fault == nil
}

// names reads a list in which a name with indices stands for all its members.
func (d decoder) names(list *tree.Node) (names []string) {
	if d.scope == nil {
		return listOf(list, str)
	}
	for _, n := range list.All() {
		of := &declaration{}
		if pattern, ok := d.pattern(n, &of.indices); ok && d.afford(n, of.indices) {
			for number, b := range of.indices.Bindings() {
				d.member(strconv.Itoa(len(names)), n, of, number, b)
				names = append(names, pattern.At(b))
			}
		}
	}
	return names
}

// oneMember returns a name as its column is spelled. It refuses an index, and lays that at n.
func (d decoder) oneMember(name string, n *tree.Node, hint string) string {
	if d.scope == nil || !strings.Contains(name, "[") {
		return name
	}
	var indices groups.Indices
	pattern, fault := d.scope.Pattern(name, &indices)
	if fault == nil && indices != nil {
		fault = &groups.Fault{Message: text.Quote(name) + " stands for several members, where one is taken", Hint: hint}
	}
	if fault != nil {
		d.found = append(d.found, tree.Finding{
			Node: n, InName: n.Name == name, Message: fault.Message, Hint: fault.Hint,
		})
		return name
	}
	return pattern.At(nil)
}

// withMemberNames renames the keys of a map that was decoded from the struct n, each of which names one column.
func withMemberNames[M ~map[string]T, T any](d decoder, n *tree.Node, values M, hint string) M {
	for _, field := range n.All() {
		name := d.oneMember(field.Name, field, hint)
		if name == field.Name {
			continue
		}
		if _, twice := values[name]; twice {
			d.found.Name(field, fmt.Sprintf("%s names %s twice", n.Place(), name), "remove one")
		}
		values[name] = values[field.Name]
		delete(values, field.Name)
		d.in(name).remember(field)
	}
	return values
}
