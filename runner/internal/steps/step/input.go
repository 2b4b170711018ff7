package step

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
)

// A Value is what one step hands to another: bytes, which only the kinds at either end can read.
// It is known by its content, wherever that came from.
type Value struct {
	data []byte
	hash cache.Hash
}

// NewValue wraps data, which must not change afterwards.
func NewValue(data []byte) Value { return Value{data: data, hash: sha256.Sum256(data)} }

// Hash is what a key holds of the value.
func (v Value) Hash() cache.Hash { return v.hash }

// MarshalJSON writes the content alone, so that a worker hashes what it really got.
func (v Value) MarshalJSON() ([]byte, error) { return json.Marshal(v.data) }

// UnmarshalJSON reads what MarshalJSON wrote.
func (v *Value) UnmarshalJSON(text []byte) error {
	var data []byte
	err := json.Unmarshal(text, &data)
	*v = NewValue(data)
	return err
}

// An Input is a value under the name by which a step asks for it.
type Input struct {
	Name  string `json:"name"`
	Value Value  `json:"value"`
}

// Inputs are those of one step, in the order of their names.
type Inputs []Input

// Canonical makes a set of the inputs that share a name: it orders them by content, and drops repeats.
// It reuses the slice.
func (inputs Inputs) Canonical() Inputs {
	compare := func(a, b Input) int {
		return cmp.Or(cmp.Compare(a.Name, b.Name), bytes.Compare(a.Value.hash[:], b.Value.hash[:]))
	}
	slices.SortFunc(inputs, compare)
	return slices.CompactFunc(inputs, func(a, b Input) bool { return compare(a, b) == 0 })
}

// Bytes returns the content of an input. To ask for one that was not planned is a bug, and panics.
func (inputs Inputs) Bytes(name string) []byte {
	for _, input := range inputs {
		if input.Name == name {
			return input.Value.data
		}
	}
	panic(fmt.Sprintf("the step has no input %q", name))
}

// An Output takes, from the result of a step, a value that others build on.
// Outputs are compared by address, so a kind declares each as a variable.
type Output struct {
	// Of is given a usable result with its bulk, and the Spec of the step that yielded it.
	Of func(spec Spec, result Result) Value
}

// A Given is an input that the user wrote. It is spelled out only when its step's turn comes,
// since those of a large sweep would not fit in memory together.
type Given interface {
	// Identity is cheap, and differs between any two whose values differ.
	Identity() cache.Hash
	Value() Value
}
