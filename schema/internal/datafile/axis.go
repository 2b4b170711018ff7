package datafile

import "github.com/cordon-sim/cordon/schema/internal/text"

// An Axis is one subscript of a declaration.
type Axis struct {
	Group   string
	Members []string
}

// A Member is a name as a file spells it, and where it first does.
type Member struct {
	Name string
	Cell text.Span
}

// A Value is a number, and where it is written.
type Value struct {
	Number float64
	Cell   text.Span
}
