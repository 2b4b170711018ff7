// Package revision reads the files of a git commit, and leaves the work tree
// and the index alone.
package revision

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// Tree is a whole repository at one commit, as an fs.FS. It follows links
// as a checkout would, and is safe for concurrent use.
type Tree struct {
	// Paths names the paths given to Open in this file system. Opening one that
	// the commit lacks gives fs.ErrNotExist.
	Paths []string
	// Commit is the commit's full hash.
	Commit string

	root entry
	// top is the folder of the work tree.
	top string
	// streaming ends, with the processes of large files, when the tree is closed.
	streaming  context.Context
	endStreams context.CancelFunc

	mu       sync.Mutex
	contents *objectReader
	sizes    *objectReader
	folders  map[string][]entry // by hash
}

// Open finds rev in the repository that holds paths, which need not exist now.
// The tree can be read until it is closed or ctx ends.
func Open(ctx context.Context, rev string, paths []string) (*Tree, error) {
	if rev == "" || strings.HasPrefix(rev, "-") {
		return nil, fmt.Errorf("%q is not a revision: name a commit, branch or tag, such as HEAD or main", rev)
	}
	if len(paths) == 0 {
		return nil, errors.New("no file or folder is named")
	}
	if _, err := exec.LookPath("git"); err != nil {
		return nil, errors.New("reading a revision needs git, which is not on the PATH: install git")
	}
	top, inside, err := locate(ctx, paths)
	if err != nil {
		return nil, err
	}
	t := &Tree{Paths: inside, top: top, folders: map[string][]entry{}}
	t.Commit, err = findCommit(ctx, top, rev)
	if err != nil {
		return nil, err
	}
	t.root = entry{tree: t, name: ".", mode: modeFolder, hash: t.Commit + "^{tree}"}
	t.contents, err = startReader(ctx, top, "--batch")
	if err != nil {
		return nil, err
	}
	t.sizes, err = startReader(ctx, top, "--batch-check")
	if err != nil {
		t.contents.stop()
		return nil, err
	}
	t.streaming, t.endStreams = context.WithCancel(ctx)
	for i, name := range inside {
		if err := t.readable(name); err != nil {
			_ = t.Close()
			return nil, fmt.Errorf("cannot read %s at the revision %s: %v", paths[i], rev, err)
		}
	}
	return t, nil
}

// readable keeps a project that cannot be read from passing for one that did not exist yet.
func (t *Tree) readable(name string) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	e, err := t.find(name, true)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case e.mode == modeSubmodule:
		return errSubmodule
	}
	return err
}

// Close ends the git processes. It may be called again.
func (t *Tree) Close() error {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.endStreams()
	t.contents.stop()
	t.sizes.stop()
	return nil
}

func findCommit(ctx context.Context, top, rev string) (string, error) {
	// In two steps, since a suffix would become part of a search such as ":/fix".
	hash, err := output(ctx, top, "rev-parse", "--verify", "--quiet", rev)
	if err == nil {
		hash, err = output(ctx, top, "rev-parse", "--verify", "--quiet", hash+"^{commit}")
	}
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	if err == nil && !strings.HasPrefix(hash, "^") {
		return hash, nil
	}
	advice := `name one commit, branch or tag that "git log --all" shows`
	if shallow, _ := output(ctx, top, "rev-parse", "--is-shallow-repository"); shallow == "true" {
		advice = `this clone is shallow, so try "git fetch --unshallow"`
	}
	return "", fmt.Errorf("unknown revision %q in the repository %s: %s", rev, top, advice)
}

// locate returns the top of the work tree, and each path from there.
func locate(ctx context.Context, paths []string) (top string, inside []string, err error) {
	tops := map[string]string{}
	for _, given := range paths {
		full, err := absolute(given)
		if err != nil {
			return "", nil, fmt.Errorf("cannot find %s: %v", given, err)
		}
		dir := nearestFolder(full)
		if tops[dir] == "" {
			tops[dir], err = output(ctx, dir, "rev-parse", "--show-toplevel")
			if ctx.Err() != nil {
				return "", nil, ctx.Err()
			} else if err != nil {
				return "", nil, fmt.Errorf(
					"%s is not in a git repository that can be read, so it has no revisions (%v)", given, err)
			}
		}
		if top != "" && tops[dir] != top {
			return "", nil,
				fmt.Errorf("%s and %s are in different git repositories: name paths from one", paths[0], given)
		}
		top = tops[dir]
		name, ok := fromTop(top, full)
		if !ok {
			return "", nil, fmt.Errorf("%s is outside the work tree %s", given, top)
		}
		inside = append(inside, name)
	}
	return top, inside, nil
}

// absolute follows links up to the last "..", and from the real working folder, as the system does.
func absolute(name string) (string, error) {
	if !filepath.IsAbs(name) {
		here, err := os.Getwd()
		if err == nil {
			here, err = filepath.EvalSymlinks(here)
		}
		if err != nil {
			return "", err
		}
		name = here + string(filepath.Separator) + name
	}
	if last := strings.LastIndex(filepath.ToSlash(name)+"/", "/../"); last >= 0 {
		end := last + len("/..")
		if folder, err := filepath.EvalSymlinks(name[:end]); err == nil {
			return filepath.Join(folder, name[end:]), nil
		}
	}
	return filepath.Clean(name), nil
}

func nearestFolder(name string) string {
	if target, err := filepath.EvalSymlinks(name); err == nil {
		name = target
	}
	for name != filepath.Dir(name) {
		if info, err := os.Stat(name); err == nil && info.IsDir() {
			break
		}
		name = filepath.Dir(name)
	}
	return name
}

// fromTop gives the name in the tree of an absolute path.
func fromTop(top, full string) (string, bool) {
	for range maxLinks {
		rest, err := enter(top, full)
		if err != nil {
			break
		}
		if !slices.Contains(strings.Split(rest, "/"), "..") {
			return path.Join(".", rest), true
		}
		// A link from outside has left a "..", which no name in an fs.FS may hold.
		full, _ = absolute(top + "/" + rest) // it fails only for a relative path
	}
	return "", false
}
