package schema

import (
	"cmp"
	"strings"
	"sync"

	"github.com/cordon-sim/cordon/schema/internal/cuefiles"
	"github.com/cordon-sim/cordon/schema/internal/text"
)

// source is what it takes to find where a value is written, should anyone ask.
type source struct {
	// CUE's values are not safe for concurrent use.
	sync.Mutex
	files    *cuefiles.Package
	builtins map[string]*cuefiles.Package
	// origins are by pathKey, and scopes by experiment.
	origins map[string]*origin
	scopes  map[string]*scopes
	faulty  pathSet
}

func newSource(files *cuefiles.Package) *source {
	return &source{
		files:    files,
		builtins: map[string]*cuefiles.Package{},
		origins:  map[string]*origin{},
		scopes:   map[string]*scopes{},
	}
}

// Problem positions a problem that was found in the value at path, such as
// {"models", "m", "flows", "2", "rate"}, or in the deepest part of path that the user wrote.
// If length is above 0, the carets go under that many bytes from offset in the expression.
// A level that came from a data file is positioned there. Problem is safe for concurrent use.
// It is not meant for callers.
func (p *Project) Problem(path []string, offset, length int, message, hint string) Problem {
	fault := text.Fault{Message: message, Hint: hint}
	if p.source == nil || p.source.files.Root == nil {
		return problemAt(fault)
	}
	p.source.Lock()
	defer p.source.Unlock()
	if cell, ok := p.source.cell(path); ok {
		fault.Span = cell
		return problemAt(fault)
	}
	path, offset, length = p.source.unspell(path, offset, length)
	files := cmp.Or(p.source.builtin(path), p.source.files)
	span, computed := files.Within(path, offset, length)
	fault.Span = span
	problem := problemAt(fault)
	if computed != "" {
		start := min(max(offset, 0), len(computed))
		problem.Evaluated = excerpt(text.Span{File: &text.File{Text: computed}, Offset: start, Length: length})
	}
	return problem
}

// NameProblem is like Problem, with the carets under the name of the field at path.
// It is not meant for callers.
func (p *Project) NameProblem(path []string, message, hint string) Problem {
	if p.source == nil || p.source.files.Root == nil || p.source.builtin(path) != nil {
		return p.Problem(path, 0, 0, message, hint)
	}
	p.source.Lock()
	defer p.source.Unlock()
	return problemAt(text.Fault{Span: p.source.files.Name(p.Written(path)), Message: message, Hint: hint})
}

// builtin returns the files of the built-in model that path lies in, or nil.
func (s *source) builtin(path []string) *cuefiles.Package {
	if len(path) < declarationDepth || path[0] != "models" {
		return nil
	}
	return s.builtins[path[1]]
}

func problemAt(fault text.Fault) Problem {
	problem := Problem{Message: fault.Message, Hint: fault.Hint}
	if fault.File == nil {
		return problem
	}
	problem.File = fault.File.Name
	if fault.Offset >= 0 {
		problem.Line, problem.Column = fault.Position()
		problem.Excerpt = excerpt(fault.Span)
	}
	return problem
}

func excerpt(at text.Span) Excerpt {
	line, offset, length := at.Line()
	if strings.TrimSpace(line) == "" {
		return Excerpt{}
	}
	return Excerpt{Text: line, Offset: offset, Length: length}
}
