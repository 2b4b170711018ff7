package cuefiles

import (
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// maxLinks is how many links Linux follows in one path.
const maxLinks = 40

var (
	errLoop    = errors.New("too many links: they may form a loop")
	errOutside = errors.New("it lies outside the files being read")
)

// A standIn is a file system that takes the place of one folder of the operating system, as a git revision does.
type standIn interface {
	// Enter takes a path that is absolute or leaves the folder, and returns what is left of it once it is back inside.
	Enter(name string) (string, error)
}

// resolve walks a path as the system would, and returns one without links, which need not exist.
// Unlike cleaning, it takes ".." to leave the folder that was really reached.
func (d *Disk) resolve(name string) (string, error) {
	reached, ahead, err := d.start(".", name)
	for links := 0; err == nil && ahead != ""; {
		if links > maxLinks {
			return "", errLoop
		}
		if d.fsys != nil && reached == "." && strings.HasPrefix(ahead+"/", "../") {
			links++ // one outside may lead back here
			ahead, err = d.enter(ahead)
			continue
		}
		var part string
		part, ahead, _ = strings.Cut(ahead, "/")
		next := d.join(reached, part)
		target, isLink := d.readLink(next)
		if !isLink {
			reached = next
			continue
		}
		links++
		reached, ahead, err = d.start(reached, d.within(next, target)+"/"+ahead)
	}
	return reached, err
}

// start gives the folder from which name is walked, and the slashed path from there.
func (d *Disk) start(folder, name string) (from, ahead string, err error) {
	switch {
	case !isAbsolute(name):
		return folder, filepath.ToSlash(name), nil
	case d.fsys == nil:
		volume := filepath.VolumeName(name)
		return volume + string(filepath.Separator), filepath.ToSlash(name[len(volume):]), nil
	}
	ahead, err = d.enter(name)
	return ".", ahead, err
}

func isAbsolute(name string) bool { return path.IsAbs(name) || filepath.IsAbs(name) }

func (d *Disk) enter(name string) (string, error) {
	if folder, ok := d.fsys.(standIn); ok {
		return folder.Enter(name)
	}
	return "", errOutside
}

func (d *Disk) readLink(name string) (target string, isLink bool) {
	var err error
	if d.fsys == nil {
		target, err = os.Readlink(name)
	} else {
		target, err = fs.ReadLink(d.fsys, name)
	}
	return target, err == nil
}

// within makes the absolute target of a link relative, if it is a file of fsys.
// An os.DirFS follows such a link, but does not say where its own root is.
func (d *Disk) within(link, target string) string {
	if _, known := d.fsys.(standIn); known || d.fsys == nil || !isAbsolute(target) {
		return target
	}
	linked, err := fs.Stat(d.fsys, link)
	if err != nil {
		return target
	}
	for tail := slashed(target); tail != ""; {
		_, tail, _ = strings.Cut(tail, "/")
		if info, err := fs.Lstat(d.fsys, path.Clean(tail)); err == nil && os.SameFile(info, linked) {
			return strings.Repeat("../", strings.Count(link, "/")) + path.Clean(tail)
		}
	}
	return target
}

// inFS is the name by which fsys knows a file.
func (d *Disk) inFS(name string) (string, error) {
	resolved, err := d.resolve(name)
	if errors.Is(err, errOutside) && fs.ValidPath(slashed(name)) {
		return slashed(name), nil // fsys itself may follow a link out of its folder
	}
	return resolved, err
}

// identity is the same for each name of a file, through links too.
func (d *Disk) identity(name string) string {
	if d.fsys == nil && !isAbsolute(name) {
		name = d.here + string(filepath.Separator) + name
	}
	if resolved, err := d.resolve(name); err == nil {
		return resolved
	}
	return d.spelling(name)
}

// spelling is the same for the names of a file that pass through the same links.
func (d *Disk) spelling(name string) string {
	switch {
	case d.fsys != nil:
		return slashed(name)
	case isAbsolute(name):
		return filepath.Clean(name)
	}
	return filepath.Join(d.here, name)
}

// cleanable returns a name for the same file that can be cleaned and joined, as "link/../x" cannot.
func (d *Disk) cleanable(name string) string {
	if id := d.identity(name); id != d.identity(filepath.Clean(name)) {
		return d.short(id)
	}
	return name
}

// short gives a path without links as the user would write it.
func (d *Disk) short(resolved string) string {
	if d.fsys != nil {
		return resolved
	}
	if relative, err := filepath.Rel(d.here, resolved); err == nil && len(relative) < len(resolved) {
		return relative
	}
	return resolved
}

// workingFolder has no links in it, as the system starts from such a path for "../x".
func workingFolder() string {
	here, err := os.Getwd()
	if err != nil {
		return "."
	}
	if resolved, err := filepath.EvalSymlinks(here); err == nil {
		return resolved
	}
	return here
}
