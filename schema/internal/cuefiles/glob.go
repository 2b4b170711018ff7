package cuefiles

import (
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// maxGlobEntries bounds the names that one glob is tried on. Links can make a tree of folders endless.
const maxGlobEntries = 100_000

var errGlobEntries = fmt.Errorf("the search passes the limit of %d names: write a narrower glob", maxGlobEntries)

// matches are the files that an @embed attribute names, by their slashed paths from a folder.
type matches struct {
	folder string
	names  []string
}

// findEmbedded finds one file, or those of a glob, by the rule of [Disk.Beside].
func (d *Disk) findEmbedded(from, file, glob string) (matches, error) {
	written := matches{folder: filepath.Dir(from)}
	folder, err := d.besideRealFile(from, ".")
	actual := matches{folder: folder}
	if glob == "" {
		written.names = []string{file}
		actual.names = written.names
		found, err := d.Beside(from, file)
		if err != nil && !absent(err) {
			return matches{}, err
		}
		// Reading a file that is absent says so, with a hint.
		if found == d.join(written.folder, file) {
			return written, nil
		}
		return actual, nil
	}
	if err != nil && !absent(err) {
		return actual, err
	}
	oneFolder := err != nil || d.identity(actual.folder) == d.identity(written.folder)
	written.names, err = d.glob(written.folder, glob)
	if err != nil || oneFolder {
		return written, err
	}
	actual.names, err = d.glob(actual.folder, glob)
	switch {
	case err != nil, len(written.names) == 0:
		return actual, err
	case len(actual.names) == 0, d.sameMatches(actual, written):
		return written, nil
	}
	return actual, ambiguous(d.join(actual.folder, glob), d.join(written.folder, glob))
}

func (d *Disk) sameMatches(a, b matches) bool {
	return slices.Equal(a.names, b.names) && !slices.ContainsFunc(a.names, func(name string) bool {
		return !d.sameBytes(d.join(a.folder, name), d.join(b.folder, name))
	})
}

// glob matches files as CUE does, except that it skips no folder in silence that cannot be read.
func (d *Disk) glob(folder, pattern string) ([]string, error) {
	search := globSearch{disk: d, folder: folder}
	err := search.visit(".", strings.Split(pattern, "/"))
	return search.found, err
}

type globSearch struct {
	disk   *Disk
	folder string
	tried  int
	found  []string
}

func (s *globSearch) visit(name string, parts []string) error {
	full := s.disk.join(s.folder, name)
	info, err := s.disk.stat(full)
	switch {
	case len(parts) == 0 && (err != nil || !info.IsDir()):
		s.found = append(s.found, name) // reading it reports any error
		return nil
	case len(parts) == 0, absent(err), err == nil && !info.IsDir():
		return nil
	}
	if len(parts) > 1 && !strings.ContainsAny(parts[0], `*?[\`) {
		return s.visit(path.Join(name, parts[0]), parts[1:]) // the system may ignore the case of its letters
	}
	entries, err := s.disk.list(full)
	if err != nil {
		return fmt.Errorf("%s: %w", full, reason(err))
	}
	s.tried += len(entries)
	if s.tried > maxGlobEntries {
		return errGlobEntries
	}
	for _, entry := range entries {
		if !matchesPart(parts[0], entry) {
			continue
		}
		if err := s.visit(path.Join(name, entry.Name()), parts[1:]); err != nil {
			return err
		}
	}
	return nil
}

// matchesPart takes a hidden name only if the pattern spells its dot.
func matchesPart(pattern string, entry fs.DirEntry) bool {
	matched, _ := path.Match(pattern, entry.Name()) // CUE has checked the pattern
	return matched && (strings.HasPrefix(pattern, ".") || !strings.HasPrefix(entry.Name(), "."))
}

// inOtherModule reports whether a module begins between folder and the file name in it.
func (d *Disk) inOtherModule(folder, name string) bool {
	for inner := path.Dir(name); inner != "."; inner = path.Dir(inner) {
		if _, err := d.stat(d.join(folder, path.Join(inner, moduleFolder))); err == nil {
			return true
		}
	}
	return false
}
