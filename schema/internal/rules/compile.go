package rules

import (
	"fmt"
	"slices"
	"strings"

	"cuelang.org/go/cue/ast"
	"cuelang.org/go/cue/token"

	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// A Schema is the compiled form of the embedded CUE files.
type Schema struct {
	Root        Rule
	Definitions map[string]Rule

	declared map[string]*ast.Field
}

// Compile reads the part of CUE that the schema is written in, and panics on any other,
// since the schema is part of the program. It passes over hidden definitions,
// which hold the rules that relate fields; those are checked by hand.
func Compile(files []*ast.File) *Schema {
	s := &Schema{Definitions: map[string]Rule{}, declared: map[string]*ast.Field{}}
	var top []ast.Decl
	for _, file := range files {
		for _, decl := range file.Decls {
			field, ok := decl.(*ast.Field)
			if !ok {
				continue
			}
			switch name, _, _ := ast.LabelName(field.Label); {
			case strings.Contains(name, "#"):
				s.declared[name] = field
			case name != "":
				top = append(top, field)
			}
		}
	}
	s.Root = only(s.structure(top))
	return s
}

func only(b Branch) Rule { return Rule{Branches: []Branch{b}} }

func unsupported(n ast.Node) string {
	return fmt.Sprintf("%v: the schema uses CUE that package rules does not read", n.Pos())
}

var basicKinds = map[string]tree.Kind{"string": tree.String, "number": tree.Number, "bool": tree.Bool}

func (s *Schema) rule(expr ast.Expr) Rule {
	switch x := expr.(type) {
	case *ast.Ident:
		if kind, ok := basicKinds[x.Name]; ok {
			return only(Branch{Kind: kind})
		}
		return s.definition(x)
	case *ast.BasicLit:
		return only(Branch{Kind: tree.String, Words: []string{constant(x).String}})
	case *ast.UnaryExpr:
		if x.Op != token.MUL {
			return only(Branch{Tests: []Test{bound(x)}})
		}
		value := constant(x.X)
		if value.Kind == tree.String {
			return Rule{Branches: s.rule(x.X).Branches, Default: value}
		}
		return Rule{Default: value}
	case *ast.BinaryExpr:
		if x.Op == token.OR {
			return either(s.rule(x.X), s.rule(x.Y))
		}
		return only(both(s.rule(x.X).Branches[0], s.rule(x.Y).Branches[0]))
	case *ast.CallExpr:
		switch builtin, _ := x.Fun.(*ast.Ident); {
		case builtin == nil:
			return only(validator(x))
		case builtin.Name == "close":
			return s.rule(x.Args[0])
		case builtin.Name == "matchN":
			return only(Branch{Choices: []Choice{choice(x)}})
		}
	case *ast.ListLit:
		return only(s.list(x))
	case *ast.StructLit:
		return only(s.structure(x.Elts))
	}
	panic(unsupported(expr))
}

// definition compiles a definition on first use. Its @want attribute words all its errors.
func (s *Schema) definition(name *ast.Ident) Rule {
	if rule, ok := s.Definitions[name.Name]; ok {
		return rule
	}
	field, ok := s.declared[name.Name]
	if !ok {
		panic(unsupported(name))
	}
	rule := s.rule(field.Value)
	for _, attr := range field.Attrs {
		_, body := attr.Split()
		want := constant(&ast.BasicLit{Kind: token.STRING, Value: body}).String
		b := rule.Branches[0]
		b.Want = want
		b.Tests = slices.Clone(b.Tests)
		for i := range b.Tests {
			b.Tests[i].Want = want
		}
		rule = only(b)
	}
	s.Definitions[name.Name] = rule
	return rule
}

// either is the disjunction of two rules, with the default of the first.
func either(a, b Rule) Rule {
	a.Branches = slices.Clone(a.Branches)
	for _, branch := range b.Branches {
		if i := slices.IndexFunc(a.Branches, func(x Branch) bool { return x.Kind == branch.Kind }); i >= 0 {
			a.Branches[i].Words = slices.Concat(a.Branches[i].Words, branch.Words)
		} else {
			a.Branches = append(a.Branches, branch)
		}
	}
	return a
}

// both adds the constraints of b to a, which the schema writes first.
func both(a, b Branch) Branch {
	a.Tests = slices.Concat(a.Tests, b.Tests)
	a.Choices = slices.Concat(a.Choices, b.Choices)
	a.NonEmpty = a.NonEmpty || b.NonEmpty
	a.Date = a.Date || b.Date
	return a
}

func (s *Schema) list(x *ast.ListLit) Branch {
	b := Branch{Kind: tree.List}
	for _, item := range x.Elts {
		if rest, ok := item.(*ast.Ellipsis); ok {
			b.Rest = new(s.rule(rest.Type))
		} else {
			b.Items = append(b.Items, s.rule(item))
		}
	}
	return b
}

func (s *Schema) structure(decls []ast.Decl) Branch {
	b := Branch{Kind: tree.Struct}
	for _, decl := range decls {
		switch d := decl.(type) {
		case *ast.Field:
			if pattern, ok := d.Label.(*ast.ListLit); ok {
				b.Names = new(s.rule(pattern.Elts[0]))
				b.Other = new(s.rule(d.Value))
				continue
			}
			name, _, _ := ast.LabelName(d.Label)
			b.Fields = append(b.Fields, Field{Name: name, Rule: s.rule(d.Value), Required: d.Constraint == token.NOT})
		case *ast.Comprehension:
			for _, field := range s.rule(d.Value).Branches[0].Fields {
				field.When = condition(d.Clauses[0].(*ast.IfClause).Condition)
				b.Fields = append(b.Fields, field)
			}
		case *ast.EmbedDecl:
			if name, ok := d.Expr.(*ast.Ident); !ok || !strings.HasPrefix(name.Name, "_") {
				b.Fields = append(b.Fields, s.rule(d.Expr).Branches[0].Fields...)
			}
		default:
			panic(unsupported(decl))
		}
	}
	return b
}

// condition reads `if a != _|_`, `if a == _|_`, `if a == "word"`, or two of those joined by ||.
func condition(expr ast.Expr) *Condition {
	test := expr.(*ast.BinaryExpr)
	if test.Op == token.LOR {
		first := condition(test.X)
		first.Or = condition(test.Y)
		return first
	}
	field := test.X.(*ast.Ident).Name
	if _, ok := test.Y.(*ast.BottomLit); ok {
		return &Condition{Field: field, Absent: test.Op == token.EQL}
	}
	return &Condition{Field: field, Equals: constant(test.Y).String}
}

// choice reads `matchN(1, [{a!: _}, {b!: _}])`, or the same with >=1 or <=1.
func choice(call *ast.CallExpr) Choice {
	count, isBound := call.Args[0].(*ast.UnaryExpr)
	c := Choice{Optional: isBound && count.Op == token.LEQ}
	c.Exclusive = !isBound || c.Optional
	for _, option := range call.Args[1].(*ast.ListLit).Elts {
		name, _, _ := ast.LabelName(option.(*ast.StructLit).Elts[0].(*ast.Field).Label)
		c.Fields = append(c.Fields, name)
	}
	return c
}
