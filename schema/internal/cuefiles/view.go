package cuefiles

import (
	"errors"
	"io"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A moduleView is all that CUE's loader sees: folders, and the decoded text of .cue files that are within the limits.
type moduleView struct {
	p *Package
	// root is where the paths of the operating system start.
	root string

	// The loader reads packages concurrently.
	mu sync.Mutex
	// imported has the identity of each file that was read for an import.
	imported map[string]bool
	refused  []refusal
}

// A refusal is a file that was kept from the loader, which may lose the reason.
type refusal struct {
	name string
	err  error
}

func newModuleView(p *Package) *moduleView {
	v := &moduleView{p: p, imported: map[string]bool{}}
	if p.disk.fsys == nil {
		v.root = filepath.VolumeName(p.disk.spelling(p.files[0].Filename)) + string(filepath.Separator)
	}
	return v
}

// loaderPath is the name by which the loader knows a file.
func (v *moduleView) loaderPath(name string) string {
	return path.Join("/", filepath.ToSlash(strings.TrimPrefix(v.p.disk.spelling(name), v.root)))
}

// shown is the name of a file as the user gave it or, failing that, as they could have.
func (v *moduleView) shown(name string) string {
	v.mu.Lock()
	defer v.mu.Unlock()
	disk := v.p.disk
	name = v.diskPath(name)
	if file, ok := disk.files[name]; ok {
		return file.Name
	}
	if isAbsolute(v.p.files[0].Filename) {
		return name
	}
	return disk.short(name)
}

func (v *moduleView) diskPath(name string) string {
	return v.p.disk.join(v.root, path.Clean(strings.TrimPrefix(name, "/")))
}

func (v *moduleView) Stat(name string) (fs.FileInfo, error) {
	info, err := v.p.disk.stat(v.diskPath(name))
	return info, forLoader(name, err)
}

// ReadDir hides other files than CUE's, as the loader would read a JSON file whole only to set it aside.
func (v *moduleView) ReadDir(name string) ([]fs.DirEntry, error) {
	entries, err := v.p.disk.list(v.diskPath(name))
	return slices.DeleteFunc(entries, func(entry fs.DirEntry) bool {
		skipped := strings.IndexAny(entry.Name(), "._") == 0
		return !entry.IsDir() && (skipped || path.Ext(entry.Name()) != ".cue")
	}), forLoader(name, err)
}

// forLoader words a missing file in the one way that os.IsNotExist knows.
func forLoader(name string, err error) error {
	if absent(err) {
		return &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	return err
}

func (v *moduleView) Open(name string) (fs.File, error) {
	info, err := v.Stat(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	shown := v.shown(name)
	v.mu.Lock()
	defer v.mu.Unlock()
	source, err := v.read(shown)
	if err != nil {
		v.refused = append(v.refused, refusal{shown, err})
		return nil, &fs.PathError{Op: "read", Path: shown, Err: err}
	}
	return heldFile{ReadCloser: io.NopCloser(strings.NewReader(source.Text)), info: info}, nil
}

func (v *moduleView) read(name string) (*text.File, error) {
	p := v.p
	if !p.owns(name) && filepath.Base(filepath.Dir(name)) != moduleFolder {
		v.imported[p.disk.identity(name)] = true
	}
	if source, ok := p.texts[name]; ok {
		return source, nil
	}
	source, err := p.admit(name)
	if err != nil {
		return nil, err
	}
	if fault := p.depthFault(source); fault != nil {
		delete(p.texts, name)
		return nil, positioned{*fault}
	}
	return source, nil
}

// positioned is an error that has its own place in a file.
type positioned struct{ text.Fault }

func (e positioned) Error() string { return e.Message }

type heldFile struct {
	io.ReadCloser
	info fs.FileInfo
}

func (f heldFile) Stat() (fs.FileInfo, error) { return f.info, nil }
