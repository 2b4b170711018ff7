package rules

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// Check reports where n breaks the rule. It fills in defaults, and breaks each faulty value.
func (r Rule) Check(n *tree.Node, found *tree.Findings) {
	if n.Kind == tree.Broken {
		return
	}
	i := slices.IndexFunc(r.Branches, func(b Branch) bool { return b.Kind == n.Kind })
	if i < 0 {
		refuse(n, r.want(), r.kindHint(n), found)
		return
	}
	switch b := &r.Branches[i]; n.Kind {
	case tree.Struct:
		b.checkStruct(n, found)
	case tree.List:
		b.checkList(n, found)
	default:
		r.checkScalar(b, n, found)
	}
}

func refuse(n *tree.Node, want, hint string, found *tree.Findings) {
	found.Value(n, fmt.Sprintf("%s must be %s, not %s", n.Place(), want, n.Describe()), hint)
	n.Break()
}

var kindWords = map[tree.Kind]string{
	tree.Bool: "true or false", tree.Number: "a number", tree.String: "a string",
	tree.List: "a list [...]", tree.Struct: "a struct {...}",
}

func (r Rule) want() string {
	var wants []string
	for _, b := range r.Branches {
		switch {
		case b.Words != nil:
			wants = append(wants, text.JoinQuoted(b.Words, "or"))
		case b.Want != "":
			wants = append(wants, b.Want)
		default:
			wants = append(wants, kindWords[b.Kind])
		}
	}
	return text.Join(wants, "or")
}

func (r Rule) kindHint(n *tree.Node) string {
	if n.Kind == tree.Bytes {
		return "write strings in double quotes"
	}
	_, notNumeric := strconv.ParseFloat(n.String, 64)
	for _, b := range r.Branches {
		switch {
		case b.Kind == tree.Number && notNumeric == nil:
			return "leave out the quotes"
		case b.Kind == tree.List && n.Kind != tree.Null && len(b.Items) < 2 && b.Rest.accepts(n.Kind):
			return "a list of one item needs its square brackets too"
		case b.Kind == tree.Struct && b.Other == nil:
			return "its fields are " + text.JoinQuoted(b.fieldNames(), "and")
		case b.Kind == tree.Struct && n.Kind == tree.List:
			return "give each entry a name: {NAME: ...}"
		}
	}
	return ""
}

func (r Rule) accepts(kind tree.Kind) bool {
	return slices.ContainsFunc(r.Branches, func(b Branch) bool { return b.Kind == kind })
}

// checkScalar applies b, the branch of r for the kind of n.
func (r Rule) checkScalar(b *Branch, n *tree.Node, found *tree.Findings) {
	if b.Words != nil && !slices.Contains(b.Words, n.String) {
		hint := ""
		if word, ok := text.Nearest(n.String, b.Words); ok {
			hint = fmt.Sprintf("did you mean %q?", word)
		}
		want := text.JoinQuoted(b.Words, "or")
		if field, ok := r.choiceNear(n.String); ok && hint == "" {
			want = r.want()
			blanks := strings.Join(field.Rule.Branches[0].blanks(), ", ")
			hint = fmt.Sprintf("write %s: %s: {%s}", n.Name, field.Name, blanks)
		}
		refuse(n, want, hint, found)
	} else if want := b.unmet(n); want != "" {
		hint := ""
		if b.Date && r.accepts(tree.Number) {
			want = r.want()
		}
		if b.Date {
			hint = cmp.Or(r.kindHint(n), dateHint(n.String))
		}
		refuse(n, want, hint, found)
	}
}

// choiceNear finds the alternative of a struct that was written as a bare word.
func (r Rule) choiceNear(word string) (_ Field, ok bool) {
	for _, b := range r.Branches {
		if name, ok := text.Nearest(word, b.fieldNames()); ok && b.Choices != nil {
			return b.Fields[slices.Index(b.fieldNames(), name)], true
		}
	}
	return Field{}, false
}

var dateShape = regexp.MustCompile(`^\d{4}-\d\d-\d\d$`)

func dateHint(written string) string {
	if dateShape.MatchString(written) {
		return "the calendar has no such day; the order is year-month-day"
	}
	return "write year-month-day, with four, two and two digits"
}

func (b *Branch) unmet(n *tree.Node) (want string) {
	for _, test := range b.Tests {
		if !test.Passes(n) {
			return test.Want
		}
	}
	return ""
}

func (b *Branch) checkList(n *tree.Node, found *tree.Findings) {
	switch count := len(n.Children); {
	case b.Rest == nil && count != len(b.Items):
		found.Value(n, fmt.Sprintf("%s must have %d items, not %d", n.Place(), len(b.Items), count), "")
		n.Break()
	case count < len(b.Items):
		found.Value(n, n.Place()+" is empty", "give it at least one item, or leave it out")
		n.Break()
	}
	for i, item := range n.Children {
		if i < len(b.Items) {
			b.Items[i].Check(item, found)
		} else {
			b.Rest.Check(item, found)
		}
	}
}

func (b *Branch) checkStruct(n *tree.Node, found *tree.Findings) {
	if b.NonEmpty && len(n.Children) == 0 {
		found.Value(n, n.Place()+" is empty", "give it at least one entry")
	}
	// meant holds the fields that a finding has already asked for, so that one slip is one error.
	var meant []string
	for _, child := range n.Children {
		i := slices.IndexFunc(b.Fields, func(f Field) bool { return f.Name == child.Name })
		switch {
		case i >= 0:
			b.Fields[i].Rule.Check(child, found)
		case b.Other != nil:
			b.checkName(child, found)
			b.Other.Check(child, found)
		default:
			nearest := b.reportUnknown(child, found)
			meant = append(meant, nearest)
		}
	}
	for _, field := range b.Fields {
		meant = field.checkPresence(n, meant, found)
	}
	for _, choice := range b.Choices {
		choice.check(n, meant, found)
	}
}

func (b *Branch) checkName(child *tree.Node, found *tree.Findings) {
	if want := b.Names.Branches[0].unmet(&tree.Node{Kind: tree.String, String: child.Name}); want != "" {
		message := fmt.Sprintf("the name %s in %s must be %s", text.Quote(child.Name), child.Parent.Place(), want)
		found.Name(child, message, "choose another name")
	}
}

func (b *Branch) fieldNames() []string {
	names := make([]string, len(b.Fields))
	for i, field := range b.Fields {
		names[i] = field.Name
	}
	return names
}

// blanks lists the fields as they are to be filled in.
func (b *Branch) blanks() (fields []string) {
	for _, name := range b.fieldNames() {
		fields = append(fields, name+": ...")
	}
	return fields
}

// reportUnknown returns the field that was most likely meant, or "".
func (b *Branch) reportUnknown(child *tree.Node, found *tree.Findings) (meant string) {
	meant, ok := text.Nearest(child.Name, b.fieldNames())
	hint := fmt.Sprintf("did you mean %q?", meant)
	if !ok {
		hint = "the fields here are " + text.JoinQuoted(b.fieldNames(), "and")
		if child.Parent.Parent == nil {
			hint += "; begin the name of a helper with _ to hide it"
		}
	}
	found.Name(child, fmt.Sprintf("unknown field %s in %s", text.Quote(child.Name), child.Parent.Place()), hint)
	return meant
}

// checkPresence fills in the default of a field, or reports it as missing or out of place.
// It returns meant, with any field that its own finding asks for.
func (f Field) checkPresence(n *tree.Node, meant []string, found *tree.Findings) []string {
	child := n.Get(f.Name)
	if when := f.When; when != nil && !when.holds(n) {
		doubtful := slices.Contains(meant, when.Field) || when.Equals != "" && n.Get(when.Field).Is(tree.Broken)
		if child != nil && !doubtful {
			found.Name(child, fmt.Sprintf("%q in %s applies only %s", f.Name, n.Place(), when), when.remedy(f.Name))
			return append(meant, when.Field)
		}
		return meant
	}
	switch {
	case child != nil:
	case f.Rule.Default != nil:
		filled := *f.Rule.Default
		filled.Parent = n
		filled.Name = f.Name
		n.Children = append(n.Children, &filled)
	case f.Required && !slices.Contains(meant, f.Name):
		message := fmt.Sprintf("%s needs the field %q", n.Place(), f.Name)
		if f.When != nil {
			message += " " + f.When.String()
		}
		found.Name(n, message, f.howToAdd())
	}
	return meant
}

func (f Field) howToAdd() string {
	var required []string
	for _, field := range f.Rule.Branches[0].Fields {
		if field.Required {
			required = append(required, field.Name+": ...")
		}
	}
	if required == nil {
		return "it takes " + f.Rule.want()
	}
	return fmt.Sprintf("add %s: {%s}", f.Name, strings.Join(required, ", "))
}

func (c *Condition) holds(n *tree.Node) bool {
	if c.Or != nil && c.Or.holds(n) {
		return true
	}
	if c.Equals != "" {
		return n.Get(c.Field).Text() == c.Equals
	}
	return (n.Get(c.Field) == nil) == c.Absent
}

func (c *Condition) String() string {
	switch {
	case c.Absent:
		return fmt.Sprintf("without %q", c.Field)
	case c.Equals != "":
		return fmt.Sprintf("with %s: %q", c.Field, c.Equals)
	}
	return fmt.Sprintf("with %q", c.Field)
}

func (c *Condition) remedy(field string) string {
	if c.Absent {
		return fmt.Sprintf("move it into %q", c.Field)
	}
	return fmt.Sprintf("set %q, or leave %q out", c.Field, field)
}

func (c Choice) check(n *tree.Node, meant []string, found *tree.Findings) {
	var given []string
	for _, child := range n.Children {
		if slices.Contains(c.Fields, child.Name) {
			given = append(given, child.Name)
		}
	}
	isMeant := func(name string) bool { return slices.Contains(meant, name) }
	switch {
	case len(given) > 1 && c.Exclusive:
		message := fmt.Sprintf("%s has %s, which exclude each other", n.Place(), text.JoinQuoted(given, "and"))
		found.Name(n.Get(given[1]), message, "keep one of them")
	case len(given) == 0 && !c.Optional && !slices.ContainsFunc(c.Fields, isMeant):
		found.Name(n, fmt.Sprintf("%s needs %s", n.Place(), text.JoinQuoted(c.Fields, "or")), "")
	}
}
