package cuefiles

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
)

const (
	// maxDataSize bounds a data file, in bytes.
	maxDataSize = 16 << 30
	// maxHeldSize bounds one that has to be held in memory, since its file system reads only from the start.
	maxHeldSize = 1 << 30
	// A file up to snapshotSize is read at once, so that no later edit can touch it.
	snapshotSize = 1 << 20
)

// A DataFile is a table that can be read many times, and in any order.
type DataFile struct {
	*io.SectionReader
	// open is nil if the content is held in memory.
	open   fs.File
	opened fs.FileInfo
}

// OpenData opens each file once, until [Disk.Close]. Its error does not repeat the name.
func (d *Disk) OpenData(name string) (*DataFile, error) {
	id := d.identity(name)
	if file, ok := d.data[id]; ok {
		return file, nil
	}
	file, err := d.openData(name)
	if err != nil {
		return nil, reason(err)
	}
	if d.data == nil {
		d.data = map[string]*DataFile{}
	}
	d.data[id] = file
	return file, nil
}

func (d *Disk) openData(name string) (*DataFile, error) {
	// Opening a pipe could wait for ever.
	info, err := d.stat(name)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errNotRegular
	case info.Size() > maxDataSize:
		return nil, fmt.Errorf("it is larger than the limit of %d GiB", maxDataSize>>30)
	}
	open, err := d.open(name)
	if err != nil {
		return nil, err
	}
	file := &DataFile{open: open, opened: info}
	if content, ok := open.(io.ReaderAt); ok && info.Size() > snapshotSize {
		file.SectionReader = io.NewSectionReader(content, 0, info.Size())
		return file, nil
	}
	defer func() { _ = open.Close() }()
	return file.snapshot()
}

func (f *DataFile) snapshot() (*DataFile, error) {
	if f.opened.Size() > maxHeldSize {
		return nil, fmt.Errorf("it is larger than the limit of %d GiB", maxHeldSize>>30)
	}
	content := make([]byte, f.opened.Size())
	_, err := io.ReadFull(f.open, content)
	if changed := f.Unchanged(); changed != nil {
		return nil, changed
	}
	if err != nil {
		return nil, err
	}
	return &DataFile{SectionReader: io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content)))}, nil
}

// Unchanged returns an error if what has been read may be of two versions of the file.
func (f *DataFile) Unchanged() error {
	if f.open == nil {
		return nil
	}
	now, err := f.open.Stat()
	if err != nil {
		return reason(err)
	}
	if now.Size() != f.opened.Size() || !now.ModTime().Equal(f.opened.ModTime()) {
		return errors.New("it changed while it was being read")
	}
	return nil
}

// Close lets go of the data files that were read.
func (d *Disk) Close() {
	for _, file := range d.data {
		if file.open != nil {
			_ = file.open.Close() // nothing was written
		}
	}
	d.data = nil
}
