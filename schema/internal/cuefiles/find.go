package cuefiles

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

const (
	maxFiles = 1000
	usage    = "name one folder, or one or more .cue files"
)

// find returns the files to load, and whether they come from a folder.
func (p *Package) find(paths []string) (names []string, folder bool) {
	if len(paths) == 0 {
		p.fault(text.Span{}, "no project is named", usage)
	}
	seen := map[string]bool{}
	for _, given := range paths {
		name := p.disk.cleanable(given)
		info, err := p.disk.stat(name)
		switch {
		case err != nil:
			p.fault(text.Whole(name), reason(err).Error(), p.disk.Suggest(name))
		case info.IsDir() && len(paths) > 1:
			p.fault(text.Whole(name), "a folder is a whole project, and cannot be named beside other paths", usage)
		case info.IsDir():
			names = p.findIn(name)
			folder = true
		case !strings.EqualFold(filepath.Ext(name), ".cue"):
			p.fault(text.Whole(name), "this is not a .cue file", usage)
		case !seen[p.disk.spelling(name)]:
			seen[p.disk.spelling(name)] = true
			names = append(names, name)
		}
	}
	if len(names) > maxFiles {
		message := fmt.Sprintf("the project has %d files, above the limit of %d", len(names), maxFiles)
		p.fault(text.Span{}, message, "split it into several projects")
		return nil, folder
	}
	return names, folder
}

func (p *Package) findIn(folder string) (names []string) {
	entries, err := p.disk.list(folder)
	if err != nil {
		p.fault(text.Whole(folder), "cannot read the folder: "+reason(err).Error(), "")
		return nil
	}
	const rename = "rename it if it is part of the project"
	for _, entry := range entries {
		base := entry.Name()
		name := p.disk.join(folder, base)
		switch {
		case entry.IsDir(), strings.HasPrefix(base, "."), !strings.EqualFold(filepath.Ext(base), ".cue"):
		case filepath.Ext(base) != ".cue":
			p.fault(text.Whole(name), "CUE skips a file unless its name ends in .cue, in lower case", "rename it")
		case strings.HasPrefix(base, "_"):
			p.warn(text.Whole(name), "skipped, as CUE skips a file whose name begins with _", rename)
		case strings.HasSuffix(base, "_tool.cue"):
			p.warn(text.Whole(name), "skipped, as CUE skips a file whose name ends in _tool.cue", rename)
		case strings.HasSuffix(base, "_test.cue"):
			p.fault(text.Whole(name), "CUE skips a file whose name ends in _test.cue",
				"rename it, or begin its name with _ to leave it out")
		default:
			names = append(names, name)
		}
	}
	if len(names) == 0 && len(p.Faults) == 0 {
		p.fault(text.Whole(folder), "the project is empty: this folder has no .cue file to load",
			"subfolders are not read; `cordon init DIR` starts a project")
	}
	return names
}
