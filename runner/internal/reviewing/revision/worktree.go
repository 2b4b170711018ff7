package revision

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// Enter follows a path, absolute or from the top of the work tree, for as long as it is outside
// the work tree, and returns the rest. The loader asks for this when a path leaves the tree.
func (t *Tree) Enter(name string) (string, error) { return enter(t.top, name) }

// enter follows no link in the work tree, as those may have led elsewhere at the revision.
func enter(top, name string) (string, error) {
	topInfo, err := os.Stat(top)
	if err != nil {
		return "", err
	}
	reached, ahead := start(top, name)
	for links := 0; links <= maxLinks; {
		info, err := os.Stat(reached)
		part, rest, _ := strings.Cut(ahead, "/")
		switch {
		case os.IsNotExist(err):
			return "", missing{errOutside}
		case err == nil && os.SameFile(info, topInfo) && part != "..":
			return ahead, nil
		case err != nil, ahead == "":
			return "", errOutside
		}
		next := filepath.Join(reached, part)
		if target, err := os.Readlink(next); err == nil {
			links++
			reached, ahead = start(reached, target+"/"+rest)
		} else {
			reached, ahead = next, rest
		}
	}
	return "", errLoop
}

// start gives the folder from which name is walked, and the slashed path from there.
func start(folder, name string) (from, ahead string) {
	if !isAbsolute(name) {
		return folder, filepath.ToSlash(name)
	}
	volume := filepath.VolumeName(name)
	return volume + string(filepath.Separator), filepath.ToSlash(name[len(volume):])
}

func isAbsolute(name string) bool { return path.IsAbs(name) || filepath.IsAbs(name) }

// missing is fs.ErrNotExist in other words.
type missing struct{ error }

func (m missing) Unwrap() []error { return []error{m.error, fs.ErrNotExist} }
