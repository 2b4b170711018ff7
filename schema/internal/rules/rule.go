// Package rules checks values against the CUE schema without unifying with it.
// Unifying is slow, and blames the wrong branch when a disjunction fails. Here
// a value's kind picks the branch, and only that branch is applied.
package rules

import "github.com/cordon-sim/cordon/schema/internal/tree"

// A Rule accepts a value that one of its branches accepts. Their kinds differ.
type Rule struct {
	Branches []Branch
	Default  *tree.Node
}

// A Branch is what a value of one kind must be like.
type Branch struct {
	// Kind is tree.Absent in a bare constraint such as >0.
	Kind tree.Kind
	// Want words the branch for an error, where its kind says too little.
	Want  string
	Tests []Test
	// Words are the only strings allowed, if there are any.
	Words []string
	// Date marks a string that must be a date.
	Date bool

	// Items are the first items of a list, and Rest those after them, if any may follow.
	Items []Rule
	Rest  *Rule

	Fields  []Field
	Choices []Choice
	// Other is the rule for fields not among Fields, if any are allowed, and Names that for their names.
	Other, Names *Rule
	NonEmpty     bool
}

// A Test is one constraint on a number or a string.
type Test struct {
	Passes func(*tree.Node) bool
	// Want completes "must be ...".
	Want string
}

// A Field is a field that the schema names.
type Field struct {
	Name     string
	Rule     Rule
	Required bool
	// When, if set, is the only case in which the field is allowed.
	When *Condition
}

// A Condition holds if Field is there (and Equals that, if given) or, with Absent, if it is not.
type Condition struct {
	Field, Equals string
	Absent        bool
	// Or, if set, does as well. Messages leave it out.
	Or *Condition
}

// A Choice asks for at least one of Fields, unless it is Optional, and if Exclusive for at most one.
type Choice struct {
	Fields              []string
	Exclusive, Optional bool
}
