package cuefiles

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// Beside finds the file that the file from names. It returns a path for messages even with an error.
//
// A relative path starts at the real file, whatever links lead to it. If nothing is there, the path is
// taken as it is written, from the link. Two different files are an error.
func (d *Disk) Beside(from, name string) (string, error) {
	// A project that was written on Windows must load elsewhere too.
	name = strings.ReplaceAll(name, `\`, "/")
	if isAbsolute(name) {
		return d.cleanable(name), nil
	}
	written := d.join(filepath.Dir(from), name)
	actual, err := d.besideRealFile(from, name)
	if err == nil && d.identity(actual) == d.identity(written) {
		return written, nil
	}
	if err == nil {
		_, err = d.stat(actual)
	}
	_, writtenErr := d.stat(written)
	switch {
	case absent(err) && !absent(writtenErr):
		return written, nil
	case err != nil:
		return cmp.Or(actual, written), reason(err)
	case absent(writtenErr), d.sameBytes(actual, written):
		return actual, nil
	}
	return name, ambiguous(actual, written)
}

func (d *Disk) besideRealFile(from, name string) (string, error) {
	file, err := d.resolve(from)
	if err != nil {
		return "", err
	}
	// Joining would clean the path before its links are followed.
	resolved, err := d.resolve(filepath.Dir(file) + "/" + name)
	if err != nil || isAbsolute(from) {
		return resolved, err
	}
	return d.short(resolved), nil
}

// absent tells a file that is surely not there from one that could not be looked at.
func absent(err error) bool {
	reasons := []error{fs.ErrNotExist, syscall.ENOTDIR, errMissing, errOutside}
	return slices.ContainsFunc(reasons, func(reason error) bool { return errors.Is(err, reason) })
}

func ambiguous(actual, written string) error {
	return fmt.Errorf("through a link it can mean %s or %s, which differ: remove or rename the one that is not meant",
		actual, written)
}

// sameBytes reports whether two files are known to be copies. It holds only a block of each.
func (d *Disk) sameBytes(first, second string) bool {
	const blockSize = 64 << 10
	a, err := d.openRegular(first)
	if err != nil {
		return false
	}
	defer func() { _ = a.Close() }()
	b, err := d.openRegular(second)
	if err != nil {
		return false
	}
	defer func() { _ = b.Close() }()
	blockA := make([]byte, blockSize)
	blockB := make([]byte, blockSize)
	for {
		lengthA, errA := io.ReadFull(a, blockA)
		lengthB, errB := io.ReadFull(b, blockB)
		if !bytes.Equal(blockA[:lengthA], blockB[:lengthB]) {
			return false
		}
		if errA != nil || errB != nil {
			return ended(errA) && ended(errB)
		}
	}
}

func ended(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }
