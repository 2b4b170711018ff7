package model

import (
	"slices"
	"sync"

	"github.com/cordon-sim/cordon/model/internal/scheme"
	"github.com/cordon-sim/cordon/model/internal/timeline"
)

// A shift starts a model's clock at a later time. It changes only data, so all shifts share their machine code.
// The expressions must add the origin to t themselves: see stretch.go.
type shift struct {
	origin float64
	// past has the levels of the first steps, which last until pastUntil.
	past      []float64
	pastUntil float64
	// firesFirst and firesLast say whether the events at the two ends of the grid happen.
	firesFirst, firesLast bool
	// series replace the rows of those of the same name, which have one table each. Their times count from the origin.
	series map[string]scheme.Table
	// base is the model that was shifted.
	base *Model
}

// shifted returns a shallow copy of a model that has no past.
func (m *Model) shifted(s shift) *Model {
	s.base = m
	system := *m.system
	system.Tables = slices.Clone(system.Tables)
	for i, table := range system.Tables {
		system.Tables[i] = table.From(s.origin)
		for name, given := range s.series {
			if table.Name == tableName(name, i) {
				system.Tables[i].Times, system.Tables[i].Values = given.Times, given.Values
			}
		}
	}
	moved := &Model{
		definition: m.definition, system: &system, cell: m.cell, plain: m.plain, metrics: m.metrics,
		machineCode: m.machineCode, shift: &s,
	}
	if len(s.past) > 0 {
		moved.definition.Past = &Past{Until: s.pastUntil}
	}
	moved.locatingKinks = sync.OnceValues(func() (*Model, error) {
		twin, err := m.locatingKinks()
		if err != nil {
			return nil, err
		}
		return twin.shifted(s), nil
	})
	return moved
}

// apply moves the events of a request. A nil shift leaves it alone.
func (s *shift) apply(r timeline.Request) timeline.Request {
	if s != nil {
		r.Origin, r.SkipsFirst, r.SkipsLast = s.origin, !s.firesFirst, !s.firesLast
	}
	return r
}

// An extension is a model with one more metric, and its name.
type extension struct {
	model *Model
	name  string
}

// maxExtensions is room for those of the limits, which each review asks for again, and bounds the rest.
const maxExtensions = 16

// extended shifts what a function makes of the base, unless that is nil. Equal keys stand for equal functions.
func (s *shift) extended(key string, extend func(base *Model) (*Model, string, error)) (*Model, string, error) {
	base := s.base
	base.mutex.Lock()
	e, found := base.extensions[key]
	base.mutex.Unlock()
	if !found {
		var err error
		if e.model, e.name, err = extend(base); e.model == nil || err != nil {
			return nil, "", err
		}
		base.mutex.Lock()
		if len(base.extensions) < maxExtensions {
			base.extensions[key] = e
		}
		base.mutex.Unlock()
	}
	return e.model.shifted(*s), e.name, nil
}
