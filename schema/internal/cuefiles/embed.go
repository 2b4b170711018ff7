package cuefiles

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strconv"

	"cuelang.org/go/cue/ast"
	"cuelang.org/go/cue/build"
	"cuelang.org/go/cue/inject/embed"
	"cuelang.org/go/cue/token"
)

// prepareEmbeds reads and checks all that a package and its imports embed, and lets CUE see nothing else.
// CUE itself would read a file without limit, and from beside the link to a .cue file.
func (p *Package) prepareEmbeds(instance *build.Instance, prepared map[*ast.File]bool) {
	for _, file := range instance.Files {
		if prepared[file] {
			return
		}
		prepared[file] = true
		held := &embeddedFiles{files: map[string]embeddedFile{}, globs: map[string][]string{}}
		embeds, err := embed.EmbeddedPaths(path.Base(file.Filename), file)
		if err != nil {
			p.report(err)
		}
		for _, e := range embeds {
			if p.budget.exceeded() != nil {
				return
			}
			p.prepareEmbed(e, held)
		}
		if len(embeds) > 0 {
			// CUE tells the files of one folder from those of another by its name.
			place := path.Join(strconv.Itoa(len(prepared)), "embedding.cue")
			embeds[0].Attribute.Pos.File().SetFSLoc(token.FSLoc{FS: held, Path: place})
		}
	}
	for _, imported := range instance.Imports {
		p.prepareEmbeds(imported, prepared)
	}
}

func (p *Package) prepareEmbed(e *embed.Embed, held *embeddedFiles) {
	at := p.spanAt(e.Attribute.Pos)
	at.Length = len("@embed")
	// EmbeddedPaths has refused an attribute that cannot be looked up.
	file, _, _ := e.Attribute.Lookup(0, "file")
	glob, _, _ := e.Attribute.Lookup(0, "glob")
	found, err := p.disk.findEmbedded(e.Attribute.Pos.Filename(), file, glob)
	if err != nil {
		p.fault(at, fmt.Sprintf("cannot embed %s: %v", cmp.Or(file, glob), err), "")
		return
	}
	held.globs[glob] = found.names
	for _, name := range found.names {
		full := p.disk.join(found.folder, name)
		if p.disk.inOtherModule(found.folder, name) {
			p.fault(at, fmt.Sprintf("cannot embed %s: it is in a different CUE module", full), "copy it into this one")
			return
		}
		held.files[name], err = p.readEmbedded(full, e.Type)
		if err != nil {
			p.fault(at, fmt.Sprintf("cannot embed %s: %v", full, reason(err)), p.embedHint(full, err))
			return
		}
	}
}

func (p *Package) embedHint(name string, err error) string {
	if absent(err) {
		return cmp.Or(p.disk.Suggest(name), "the path is relative to the .cue file that names it")
	}
	return sizeHint(err)
}

func (p *Package) readEmbedded(name, declaredType string) (embeddedFile, error) {
	id := p.disk.identity(name)
	file, ok := p.embedded[id]
	if !ok {
		var err error
		file.info, err = p.disk.stat(name)
		if err == nil {
			file.data, err = p.disk.readBytes(name)
		}
		if err != nil {
			return file, err
		}
		p.embedded[id] = file
	}
	size, err := measure(file.data, encodingOf(name, declaredType))
	if err != nil {
		return file, err
	}
	return file, p.budget.spend(budget{embeddings: 1, bytes: max(size.bytes, len(file.data)), items: size.items})
}

type embeddedFile struct {
	data []byte
	info fs.FileInfo
}

// embeddedFiles is the folder of one .cue file, as far as its attributes reach.
type embeddedFiles struct {
	files map[string]embeddedFile
	globs map[string][]string
}

func (e *embeddedFiles) Sub(string) (fs.FS, error) { return e, nil }
func (e *embeddedFiles) Glob(pattern string) ([]string, error) {
	return append([]string{}, e.globs[pattern]...), nil
}

func (e *embeddedFiles) Open(name string) (fs.File, error) {
	file, ok := e.files[name]
	if !ok {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	}
	return heldFile{ReadCloser: io.NopCloser(bytes.NewReader(file.data)), info: file.info}, nil
}
