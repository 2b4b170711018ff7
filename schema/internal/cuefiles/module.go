package cuefiles

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"cuelang.org/go/cue/ast"
	"cuelang.org/go/cue/build"
	"cuelang.org/go/cue/load"
	"cuelang.org/go/cue/parser"
	"cuelang.org/go/mod/modfile"
	"cuelang.org/go/mod/module"
)

// needsModule reports whether file embeds another file, or imports more than the standard library.
func needsModule(file *ast.File) bool {
	for spec := range file.ImportSpecs() {
		if host, _, _ := strings.Cut(spec.Path.Value, "/"); strings.Contains(host, ".") {
			return true
		}
	}
	return attribute(file, "extern") != nil
}

// loadWithModule uses CUE's own loader, which is slower but knows cue.mod.
func (p *Package) loadWithModule() *build.Instance {
	view := moduleView{FS: p.disk.fsys, p: p}
	if view.FS == nil {
		view.root = filepath.VolumeName(p.disk.spelling(p.files[0].Filename)) + string(filepath.Separator)
		view.FS = os.DirFS(view.root)
	}
	var arguments []string
	parsed := map[string]*ast.File{}
	for _, file := range p.files {
		fromRoot := strings.TrimPrefix(p.disk.spelling(file.Filename), view.root)
		arguments = append(arguments, "/"+slashed(fromRoot))
		parsed[file.Filename] = file
	}
	instance := load.Instances(arguments, &load.Config{
		FS: view, Dir: path.Dir(arguments[0]), FromFSPath: view.shown, Registry: offline{}, Env: []string{},
		ParseFile: func(name string, source any, config parser.Config) (*ast.File, error) {
			if file, ok := parsed[name]; ok {
				return file, nil
			}
			return parser.ParseFile(name, source, config)
		},
	})[0]
	// The loader puts named files in no module, and @embed works only in one.
	instance.Module = cmp.Or(instance.Module, "project")
	return instance
}

// A moduleView shows CUE's loader the decoded text of each .cue file.
type moduleView struct {
	fs.FS
	root string
	p    *Package
}

// shown is the name of a file as the user gave it or, failing that, as they could have.
func (v moduleView) shown(name string) string {
	disk := v.p.disk
	name = disk.join(v.root, strings.TrimPrefix(name, "/"))
	if file, ok := disk.files[disk.spelling(name)]; ok {
		return file.Name
	}
	first := v.p.files[0].Filename
	if relative, err := filepath.Rel(filepath.Dir(disk.spelling(first)), name); err == nil {
		return disk.join(filepath.Dir(first), relative)
	}
	return name
}

func (v moduleView) Open(name string) (fs.File, error) {
	info, err := fs.Stat(v.FS, name)
	if err != nil || info.IsDir() || path.Ext(name) != ".cue" {
		return v.FS.Open(name)
	}
	source, err := v.p.disk.Read(v.shown(name))
	if err != nil {
		return nil, &fs.PathError{Op: "read", Path: name, Err: err}
	}
	v.p.texts[source.Name] = source
	return decodedFile{ReadCloser: io.NopCloser(strings.NewReader(source.Text)), info: info}, nil
}

type decodedFile struct {
	io.ReadCloser
	info fs.FileInfo
}

func (f decodedFile) Stat() (fs.FileInfo, error) { return f.info, nil }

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
