package cuefiles

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"syscall"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// MaxFileSize bounds each CUE file, in bytes.
const MaxFileSize = 8 << 20

// A Disk reads each file once, so that an edit during a run cannot give two versions of it.
type Disk struct {
	// fsys is nil for the operating system's files.
	fsys  fs.FS
	files map[string]*text.File // by spelling
	texts map[string]string     // by identity
	data  map[string]*DataFile  // by identity
	// here is the operating system's working folder.
	here string
}

// NewDisk reads from fsys or, if that is nil, from the operating system.
func NewDisk(fsys fs.FS) *Disk {
	d := &Disk{fsys: fsys, files: map[string]*text.File{}, texts: map[string]string{}}
	if fsys == nil {
		d.here = workingFolder()
	}
	return d
}

func (d *Disk) join(folder, name string) string {
	if d.fsys != nil {
		return path.Join(filepath.ToSlash(folder), name)
	}
	return filepath.Join(folder, name)
}

func slashed(name string) string { return path.Clean(filepath.ToSlash(name)) }

func (d *Disk) stat(name string) (fs.FileInfo, error) {
	if d.fsys == nil {
		return os.Stat(name)
	}
	inside, err := d.inFS(name)
	if err != nil {
		return nil, err
	}
	return fs.Stat(d.fsys, inside)
}

func (d *Disk) list(folder string) ([]fs.DirEntry, error) {
	// Opening a pipe could wait for ever.
	if info, err := d.stat(folder); err == nil && !info.IsDir() {
		return nil, syscall.ENOTDIR
	}
	if d.fsys == nil {
		return os.ReadDir(folder)
	}
	inside, err := d.inFS(folder)
	if err != nil {
		return nil, err
	}
	return fs.ReadDir(d.fsys, inside)
}

func (d *Disk) open(name string) (fs.File, error) {
	if d.fsys == nil {
		return os.Open(name)
	}
	inside, err := d.inFS(name)
	if err != nil {
		return nil, err
	}
	return d.fsys.Open(inside)
}

// Read returns the decoded text of a file. Its error does not repeat the name.
func (d *Disk) Read(name string) (*text.File, error) {
	if file, ok := d.files[d.spelling(name)]; ok {
		return file, nil
	}
	id := d.identity(name)
	if _, ok := d.texts[id]; !ok {
		data, err := d.readBytes(name)
		if err != nil {
			return nil, reason(err)
		}
		d.texts[id] = text.Decode(data)
	}
	// Each link to a file keeps its own name, as other data may lie beside each.
	file := &text.File{Name: name, Text: d.texts[id]}
	d.files[d.spelling(name)] = file
	return file, nil
}

func (d *Disk) openRegular(name string) (fs.File, error) {
	// Opening a pipe could wait for ever.
	info, err := d.stat(name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errNotRegular
	}
	return d.open(name)
}

func (d *Disk) readBytes(name string) ([]byte, error) {
	file, err := d.openRegular(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, MaxFileSize+1))
	if len(data) > MaxFileSize {
		return nil, errFileSize
	}
	return data, err
}

// Suggest names a file beside name that name may be a slip for, or returns "".
func (d *Disk) Suggest(name string) string {
	entries, _ := d.list(filepath.Dir(name))
	var names []string
	for _, entry := range entries {
		if entry.Name() == filepath.Base(name) {
			return ""
		}
		names = append(names, entry.Name())
	}
	if nearest, ok := text.Nearest(filepath.Base(name), names); ok {
		return fmt.Sprintf("did you mean %q?", nearest)
	}
	return ""
}

var errMissing = errors.New("no such file or folder")

// reason words an error alike on every system.
func reason(err error) error {
	// Unlike errors.Is, this leaves a file system its own words for a missing file.
	if os.IsNotExist(err) {
		return errMissing
	}
	if errors.Is(err, fs.ErrInvalid) {
		return errOutside
	}
	if errors.Is(err, syscall.ELOOP) {
		return errLoop
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}
