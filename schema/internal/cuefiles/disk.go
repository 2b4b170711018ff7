package cuefiles

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// MaxFileSize bounds each CUE and CSV file, in bytes.
const MaxFileSize = 8 << 20

// A Disk reads each file once, so that an edit during a run cannot give two versions of it.
type Disk struct {
	// fsys is nil for the operating system's files.
	fsys  fs.FS
	files map[string]*text.File
}

// NewDisk reads from fsys or, if that is nil, from the operating system.
func NewDisk(fsys fs.FS) *Disk { return &Disk{fsys: fsys, files: map[string]*text.File{}} }

// Beside resolves name against the folder of the file from.
func (d *Disk) Beside(from, name string) string {
	// A project that was written on Windows must load elsewhere too.
	name = strings.ReplaceAll(name, `\`, "/")
	if path.IsAbs(name) || filepath.IsAbs(name) {
		return name
	}
	return d.join(filepath.Dir(from), name)
}

func (d *Disk) join(folder, name string) string {
	if d.fsys != nil {
		return path.Join(filepath.ToSlash(folder), name)
	}
	return filepath.Join(folder, name)
}

func slashed(name string) string { return path.Clean(filepath.ToSlash(name)) }

// identity is the same for each spelling of a file's name.
func (d *Disk) identity(name string) string {
	if d.fsys == nil {
		if absolute, err := filepath.Abs(name); err == nil {
			return absolute
		}
	}
	return slashed(name)
}

func (d *Disk) stat(name string) (fs.FileInfo, error) {
	if d.fsys == nil {
		return os.Stat(name)
	}
	return fs.Stat(d.fsys, slashed(name))
}

func (d *Disk) list(folder string) ([]fs.DirEntry, error) {
	if d.fsys == nil {
		return os.ReadDir(folder)
	}
	return fs.ReadDir(d.fsys, slashed(folder))
}

func (d *Disk) open(name string) (fs.File, error) {
	if d.fsys == nil {
		return os.Open(name)
	}
	return d.fsys.Open(slashed(name))
}

// Read returns the decoded text of a file. Its error does not repeat the name.
func (d *Disk) Read(name string) (*text.File, error) {
	id := d.identity(name)
	if file, ok := d.files[id]; ok {
		return file, nil
	}
	data, err := d.readBytes(name)
	if err != nil {
		return nil, reason(err)
	}
	d.files[id] = &text.File{Name: name, Text: text.Decode(data)}
	return d.files[id], nil
}

func (d *Disk) readBytes(name string) ([]byte, error) {
	// Opening a pipe could wait for ever.
	info, err := d.stat(name)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("it is not a regular file")
	}
	file, err := d.open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, MaxFileSize+1))
	if len(data) > MaxFileSize {
		return nil, fmt.Errorf("it is larger than the limit of %d MiB", MaxFileSize>>20)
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

// reason words an error alike on every system.
func reason(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return errors.New("no such file or folder")
	}
	if errors.Is(err, fs.ErrInvalid) {
		return errors.New("it lies outside the files being read")
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}

// Close lets go of the data files that were read.
func (d *Disk) Close() {}
