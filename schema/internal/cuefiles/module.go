package cuefiles

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"cuelang.org/go/cue/ast"
	"cuelang.org/go/cue/build"
	"cuelang.org/go/cue/load"
	"cuelang.org/go/cue/parser"
	"cuelang.org/go/mod/modfile"
	"cuelang.org/go/mod/module"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// moduleFolder marks the root of a CUE module.
const moduleFolder = "cue.mod"

// needsModule reports whether file embeds another file, or imports more than the standard library.
func needsModule(file *ast.File) bool {
	return packageImport(file) != nil || attribute(file, "extern") != nil
}

// packageImport returns the first import from outside the standard library, or nil.
func packageImport(file *ast.File) *ast.ImportSpec {
	for spec := range file.ImportSpecs() {
		if host, _, _ := strings.Cut(spec.Path.Value, "/"); strings.Contains(host, ".") {
			return spec
		}
	}
	return nil
}

// A moduleLoad is the project, with its imports taken from the module around one folder.
type moduleLoad struct {
	*moduleView
	instance *build.Instance
	// module is the identity of the module's folder.
	module string
	// parsed has the project's files and those imported, by name.
	parsed map[string]*ast.File
	// misread has the unquoted dates of the imported files that do not parse, by name.
	misread map[string][]text.Fault
}

// loadWithModule uses CUE's own loader, which is slower but knows cue.mod.
// A linked file lies in two places, and takes its imports from the module that has them.
func (p *Package) loadWithModule() *build.Instance {
	chosen := p.loadFrom(filepath.Dir(p.files[0].Filename))
	tried := map[string]bool{chosen.module: true}
	for _, file := range p.files {
		folder, err := p.disk.besideRealFile(file.Filename, ".")
		linked := p.disk.spelling(folder) != p.disk.spelling(filepath.Dir(file.Filename))
		if err != nil || !linked || packageImport(file) == nil || tried[p.moduleAround(folder)] {
			continue
		}
		tried[p.moduleAround(folder)] = true
		switch other := p.loadFrom(folder); {
		case chosen.includes(other):
		case other.includes(chosen):
			chosen = other
		default:
			p.fault(p.span(packageImport(file)),
				fmt.Sprintf("through a link, imports can come from the module in %s or from the one in %s",
					p.disk.short(other.module), p.disk.short(chosen.module)),
				"keep the packages in one of them, or replace the link with a copy")
			return chosen.instance
		}
	}
	chosen.reportRefusals()
	if chosen.instance.Err != nil {
		// CUE's own errors would be about the digits of these.
		for _, name := range slices.Sorted(maps.Keys(chosen.misread)) {
			p.Faults = append(p.Faults, chosen.misread[name]...)
		}
	} else if len(p.Faults) == 0 {
		p.checkImports(chosen.instance, map[*ast.File]bool{})
		p.prepareEmbeds(chosen.instance, map[*ast.File]bool{})
	}
	return chosen.instance
}

// moduleAround returns the identity of the nearest folder with a cue.mod, or "".
func (p *Package) moduleAround(folder string) string {
	for folder = p.disk.spelling(folder); ; folder = filepath.Dir(folder) {
		if _, err := p.disk.stat(p.disk.join(folder, moduleFolder)); err == nil {
			return p.disk.identity(folder)
		}
		if folder == filepath.Dir(folder) {
			return ""
		}
	}
}

func (p *Package) loadFrom(folder string) moduleLoad {
	l := moduleLoad{
		moduleView: newModuleView(p), module: p.moduleAround(folder),
		parsed: map[string]*ast.File{}, misread: map[string][]text.Fault{},
	}
	var arguments []string
	for _, file := range p.files {
		arguments = append(arguments, l.loaderPath(file.Filename))
		l.parsed[file.Filename] = file
	}
	l.instance = load.Instances(arguments, &load.Config{
		FS: l.moduleView, Dir: l.loaderPath(folder), FromFSPath: l.shown, ParseFile: l.parse,
		Registry: offline{}, Env: []string{},
	})[0]
	// The loader puts named files in no module, and @embed works only in one.
	l.instance.Module = cmp.Or(l.instance.Module, "project")
	return l
}

func (l moduleLoad) parse(name string, source any, config parser.Config) (*ast.File, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.p.owns(name) {
		return l.parsed[name], nil
	}
	file, err := parser.ParseFile(name, source, config)
	if err == nil {
		l.parsed[name] = file
	} else {
		l.misread[name] = l.p.unquotedDates(file)
	}
	return file, err
}

// checkImports finds the numbers that CUE would misread in all that an instance imports.
func (p *Package) checkImports(instance *build.Instance, checked map[*ast.File]bool) {
	for _, imported := range instance.Imports {
		before := len(checked)
		for _, file := range imported.Files {
			if !checked[file] {
				checked[file] = true
				p.Faults = append(p.Faults, p.unquotedDates(file)...)
				p.checkDecimalCommas(file)
			}
		}
		if len(checked) > before {
			p.checkImports(imported, checked)
		}
	}
}

func (p *Package) owns(name string) bool {
	return slices.ContainsFunc(p.files, func(file *ast.File) bool { return file.Filename == name })
}

// includes reports whether l imports every file that other does.
func (l moduleLoad) includes(other moduleLoad) bool {
	for id := range other.imported {
		if !l.imported[id] {
			return false
		}
	}
	return true
}

// reportRefusals reports one file, as past a limit on all files together each further one is refused too.
func (l moduleLoad) reportRefusals() {
	if len(l.refused) == 0 {
		return
	}
	first := l.refused[0]
	if deep, ok := errors.AsType[positioned](first.err); ok {
		l.p.Faults = append(l.p.Faults, deep.Fault)
		return
	}
	l.p.fault(l.importOf(first.name), fmt.Sprintf("cannot read %s: %v", first.name, first.err), sizeHint(first.err))
}

// importOf finds an import that leads to the folder of a file, or else gives the file.
func (l moduleLoad) importOf(name string) text.Span {
	folder := filepath.Base(filepath.Dir(l.p.disk.spelling(name)))
	for _, importer := range slices.Sorted(maps.Keys(l.parsed)) {
		for spec := range l.parsed[importer].ImportSpecs() {
			imported := ast.ParseImportPath(strings.Trim(spec.Path.Value, `"`))
			if at := l.p.span(spec); path.Base(imported.Path) == folder && at.File != nil {
				return at
			}
		}
	}
	return text.Whole(name)
}

// offline is a registry that refuses. Without one, CUE would go to the network.
type offline struct{}

var errOffline = errors.New("modules are never fetched; copy the package into the project's own module")

func (offline) ModFile(context.Context, module.Version) (*modfile.File, error) {
	return nil, errOffline
}

func (offline) Fetch(context.Context, module.Version) (module.SourceLoc, error) {
	return module.SourceLoc{}, errOffline
}

func (offline) ModuleVersions(context.Context, string) ([]string, error) { return nil, errOffline }
