package shooting

import (
	"cmp"
	"slices"

	"github.com/cordon-sim/cordon/model"
)

// A sparse is a function, with its derivatives laid out for products with the matrix of a point's sensitivities.
// That has a row for each input of the function.
type sparse struct {
	*model.Function
	// jacobian has a line for each output.
	jacobian lines
	// hessian has both triangles, with a line for each input in curved. Its entries are those at sources
	// of the lower triangle.
	hessian lines
	curved  []int
	sources []int
	// curvedStates are where the rows of the states among curved begin. They come first.
	curvedStates []int32
	// readsStates and readsLevels are by output.
	readsStates, readsLevels []bool
}

// lines are the rows of a sparse matrix. An entry's offset is that of the row by which it is multiplied.
type lines struct {
	starts  []int
	offsets []int32
}

func (l *lines) span(line int) (first, end int) { return l.starts[line], l.starts[line+1] }

func (p *Problem) newSparse(f *model.Function) *sparse {
	s := &sparse{Function: f, readsStates: make([]bool, f.Outputs), readsLevels: make([]bool, f.Outputs)}
	s.jacobian.starts = make([]int, f.Outputs+1)
	for _, entry := range f.Jacobian {
		output, input := entry[0], entry[1]
		s.jacobian.starts[output+1]++
		s.jacobian.offsets = append(s.jacobian.offsets, int32(input*p.Width))
		s.readsStates[output] = s.readsStates[output] || input < p.carried
		s.readsLevels[output] = s.readsLevels[output] || input >= p.carried
	}
	for output := range f.Outputs {
		s.jacobian.starts[output+1] += s.jacobian.starts[output]
	}
	p.layOutHessian(s)
	return s
}

func (p *Problem) layOutHessian(s *sparse) {
	type entry struct{ row, column, source int }
	var entries []entry
	for source, at := range s.Hessian {
		entries = append(entries, entry{at[0], at[1], source})
		if at[0] != at[1] {
			entries = append(entries, entry{at[1], at[0], source})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(cmp.Compare(a.row, b.row), cmp.Compare(a.column, b.column))
	})
	for i, e := range entries {
		s.hessian.offsets = append(s.hessian.offsets, int32(e.column*p.Width))
		s.sources = append(s.sources, e.source)
		if i > 0 && e.row == entries[i-1].row {
			continue
		}
		s.hessian.starts = append(s.hessian.starts, i)
		s.curved = append(s.curved, e.row)
		if e.row < p.carried {
			s.curvedStates = append(s.curvedStates, int32(e.row*p.Width))
		}
	}
	s.hessian.starts = append(s.hessian.starts, len(entries))
}
