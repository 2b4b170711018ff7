// Package cuefiles finds, parses and evaluates a project's CUE files, and says where each value is written.
package cuefiles

import (
	"fmt"
	"slices"
	"strings"

	"cuelang.org/go/cue"
	"cuelang.org/go/cue/ast"
	"cuelang.org/go/cue/build"
	"cuelang.org/go/cue/cuecontext"

	"github.com/cordon-sim/cordon/schema/internal/text"
	"github.com/cordon-sim/cordon/schema/internal/tree"
)

// A Package is a set of CUE files, evaluated together. It is not safe for concurrent use.
type Package struct {
	// Root is nil if the files could not be evaluated at all.
	Root             *tree.Node
	Faults, Warnings []text.Fault

	disk  *Disk
	files []*ast.File
	texts map[string]*text.File
	value cue.Value
	// embedded has each embedded file, by identity.
	embedded map[string]embeddedFile
	budget   budget
	// values counts those read so far, against maxValues.
	values int
}

// Open evaluates the files in one folder, or the files named.
func Open(disk *Disk, paths []string) *Package {
	p := &Package{disk: disk, texts: map[string]*text.File{}, embedded: map[string]embeddedFile{}}
	names, folder := p.find(paths)
	for _, name := range names {
		if p.budget.exceeded() == nil {
			p.parse(name)
		}
	}
	p.checkPackageNames(folder)
	if len(p.Faults) == 0 {
		p.evaluate()
	}
	return p
}

func (p *Package) fault(at text.Span, message, hint string) {
	p.Faults = append(p.Faults, text.Fault{Span: at, Message: message, Hint: hint})
}

func (p *Package) warn(at text.Span, message, hint string) {
	p.Warnings = append(p.Warnings, text.Fault{Span: at, Message: message, Hint: hint})
}

func (p *Package) evaluate() {
	defer func() {
		if failure := recover(); failure != nil {
			p.Root = nil
			p.fault(text.Span{}, fmt.Sprint("CUE could not evaluate the project: ", failure),
				"try `cue vet` on the files, to find the construct that it fails on")
		}
	}()
	p.dropSchema()
	p.shareScope()
	instance := p.instance()
	if len(p.Faults) > 0 {
		return
	}
	if instance.Err != nil {
		p.report(instance.Err)
		return
	}
	p.value = cuecontext.New().BuildInstance(instance)
	if p.value.Err() != nil {
		p.report(p.value.Validate())
	}
	root := &tree.Node{}
	p.read(p.value, root, 0)
	if root.Kind != tree.Broken && p.values <= maxValues {
		p.Root = root
	}
}

// shareScope gives every file the same package clause. Without one, CUE keeps a file's names to itself.
func (p *Package) shareScope() {
	name := "project"
	for _, file := range p.files {
		if packageName(file) != "" {
			name = packageName(file)
		}
	}
	for _, file := range p.files {
		if packageName(file) == "" {
			file.Decls = slices.DeleteFunc(file.Decls, is[*ast.Package])
			file.Decls = slices.Insert(file.Decls, 0, ast.Decl(&ast.Package{Name: ast.NewIdent(name)}))
		}
	}
}

func is[T ast.Decl](decl ast.Decl) bool {
	_, ok := decl.(T)
	return ok
}

// dropSchema sets aside a copy of Cordon's schema: the same rules are checked later, with
// better messages. Its definitions stay if another file uses one.
func (p *Package) dropSchema() {
	i := slices.IndexFunc(p.files, func(file *ast.File) bool { return attribute(file, "cordon") != nil })
	if i < 0 {
		return
	}
	schema := p.files[i]
	definitions := map[string]bool{}
	schema.Decls = slices.DeleteFunc(schema.Decls, func(decl ast.Decl) bool {
		field, ok := decl.(*ast.Field)
		if !ok {
			return false
		}
		name, _, _ := ast.LabelName(field.Label)
		definitions[name] = strings.Contains(name, "#")
		return !definitions[name]
	})
	others := slices.Delete(slices.Clone(p.files), i, i+1)
	for _, file := range others {
		if slices.ContainsFunc(file.Unresolved, func(name *ast.Ident) bool { return definitions[name.Name] }) {
			return
		}
	}
	p.files = others
}

func (p *Package) instance() *build.Instance {
	if slices.ContainsFunc(p.files, needsModule) {
		return p.loadWithModule()
	}
	instance := build.NewContext().NewInstance("", nil)
	for _, file := range p.files {
		_ = instance.AddSyntax(file) // also kept in instance.Err
	}
	return instance
}
