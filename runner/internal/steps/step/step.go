// Package step is all that the cache and the executors know of a step: its kind, the key
// that follows from what it depends on, how to compute it, and how its result is stored.
//
// A step is computed from its Spec and its Inputs, and its key hashes exactly those.
package step

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/cordon-sim/cordon/model"
	"github.com/cordon-sim/cordon/runner/internal/executing/cache"
)

// A Kind is one sort of step, such as "simulate".
type Kind struct {
	Name string
	// Version must rise whenever the kind gives another result for the same key.
	Version int
	// NewSettings and NewResult return empty values to decode into.
	NewSettings func() Settings
	NewResult   func() Result
	// Reread marks results that are read several times in a run, and so are worth holding in memory.
	Reread bool
	// Parallel steps use their Host: they can share their work among cores, and tell how far they have come.
	Parallel bool
	// Brief steps end so soon that a parallel one may count on their cores.
	Brief bool
}

// Settings say what one step does. Their JSON goes into the key and to a cluster's workers, so it must
// be whole, and formulas in it canonical. A new field must be omitted when empty, so that old keys stay valid.
type Settings interface {
	Kind() *Kind
	// Compute returns an error for numerical trouble, which is then cached as the step's result.
	Compute(ctx context.Context, system *System, inputs Inputs) (Result, error)
}

// A Spec is everything but its inputs that a step's result depends on.
type Spec struct {
	Settings Settings
	System   *System
}

// Kind is that of the settings.
func (s Spec) Kind() *Kind { return s.Settings.Kind() }

// Text is the step's key text without its inputs.
func (s Spec) Text() ([]byte, error) {
	kind := s.Kind()
	settings, err := json.Marshal(s.Settings)
	if err != nil {
		return nil, fmt.Errorf("cannot describe a %s step: %w", kind.Name, err)
	}
	return fmt.Appendf(nil, "%s %d\n%s\nmodel %s\n", kind.Name, kind.Version, settings, s.System.Hash), nil
}

// KeyText completes a Spec's text with a line for each input.
func KeyText(text []byte, inputs Inputs) []byte {
	text = slices.Clip(text)
	for _, input := range inputs {
		text = fmt.Appendf(text, "%s %s\n", input.Name, input.Value.Hash())
	}
	return text
}

// A Crash is a panic inside a step. It is a fault of Cordon's, so it is never cached.
type Crash string

func (c Crash) Error() string { return "internal error, please report it: " + string(c) }

// Compute runs a step. Numerical trouble is a Result with the status Failed;
// the error is the context's, or a Crash.
func (s Spec) Compute(ctx context.Context, inputs Inputs) (result Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			result = nil
			err = Crash(fmt.Sprint(cause))
		}
	}()
	result, err = s.Settings.Compute(ctx, s.System, inputs)
	switch {
	case ctx.Err() != nil:
		// Even a result that looks whole may have lost an optional part to the interruption.
		return nil, ctx.Err()
	case err != nil:
		return s.Kind().Failure(err.Error()), nil
	}
	return result, nil
}

// A System is a model in canonical form, cut down to what a step needs.
type System struct {
	Definition model.Definition
	Hash       cache.Hash
	// Model compiles the definition, once.
	Model func() (*model.Model, error)
}

// NewSystem wraps a definition that model.Definition.Reduce returned.
func NewSystem(definition model.Definition) (*System, error) {
	text, err := json.Marshal(definition)
	if err != nil {
		return nil, err
	}
	compile := func() (*model.Model, error) { return model.Compile(definition) }
	return &System{Definition: definition, Hash: sha256.Sum256(text), Model: sync.OnceValues(compile)}, nil
}
