package cuefiles_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/cordon-sim/cordon/schema"
)

// files holds the text of each file, or "->" and the target of a link. ROOT in a target is their folder.
type files map[string]string

const moduleFile = "module: \"example.com/m\"\nlanguage: version: \"v0.17.0\"\n"

// project sets the control u to the CUE expression given.
func project(u string) string {
	return "experiments: e: {model: \"sir\", time: horizon: 10}\nexperiments: e: simulate: s: u: " + u + "\n"
}

func sheet(name string) string { return fmt.Sprintf(`{file: %q, time: "day", column: "u"}`, name) }
func levels(u string) string   { return "day,u\n0," + u + "\n" }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// enter writes the files to a new working folder.
func (f files) enter(t *testing.T) string {
	root, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	t.Chdir(root)
	for name, content := range f {
		must(t, os.MkdirAll(filepath.Dir(name), 0o777))
		if target, link := strings.CutPrefix(content, "->"); !link {
			must(t, os.WriteFile(name, []byte(content), 0o666))
		} else if err := os.Symlink(strings.Replace(target, "ROOT", root, 1), name); err != nil {
			t.Skip(err)
		}
	}
	return root
}

// inMemory is nil if a link is absolute, which such a file system cannot hold.
func (f files) inMemory() fstest.MapFS {
	fsys := fstest.MapFS{}
	for name, content := range f {
		fsys[name] = &fstest.MapFile{Data: []byte(content)}
		if target, link := strings.CutPrefix(content, "->"); strings.HasPrefix(target, "ROOT") {
			return nil
		} else if link {
			fsys[name] = &fstest.MapFile{Data: []byte(target), Mode: fs.ModeSymlink}
		}
	}
	return fsys
}

// outcome is "u = " and the value of the control, or the error.
func outcome(loaded *schema.Project, err error) string {
	if err != nil {
		return filepath.ToSlash(err.Error())
	}
	setting := loaded.Experiments["e"].Simulate["s"].Controls["u"]
	if len(setting.Levels) > 0 {
		return fmt.Sprint("u = ", setting.Levels[0].Level)
	}
	return fmt.Sprint("u = ", setting.Rule)
}

func expect(t *testing.T, source, got, want string) {
	t.Helper()
	if !strings.Contains(got, want) {
		t.Errorf("%s: got %.600s\nwant %s", source, got, want)
	}
}

// A loading is a project at path, and a part of its outcome.
type loading struct {
	files      files
	path, want string
}

// check loads the project from each kind of file system.
func (l loading) check(t *testing.T) {
	root := l.files.enter(t)
	expect(t, "Load", outcome(schema.Load(l.path)), l.want)
	expect(t, "DirFS", outcome(schema.LoadFS(os.DirFS(root), l.path)), l.want)
	if fsys := l.files.inMemory(); fsys != nil {
		expect(t, "MapFS", outcome(schema.LoadFS(fsys, l.path)), l.want)
	}
}
