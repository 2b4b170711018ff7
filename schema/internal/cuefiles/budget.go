package cuefiles

import (
	"errors"
	"fmt"
)

const (
	// maxTotalSize bounds the bytes of all CUE files and embedded files together.
	maxTotalSize = 64 << 20
	// maxEmbeddings bounds the files that are embedded. CUE decodes a file anew for each attribute.
	maxEmbeddings = 10_000
	// maxEmbeddedItems bounds the names and values in embedded files. CUE needs some 600 bytes for each.
	maxEmbeddedItems = 500_000
)

var (
	errTotalSize = fmt.Errorf("with it, the CUE files and what they embed pass the limit of %d MiB in all",
		maxTotalSize>>20)
	errFiles         = fmt.Errorf("with it, the project and its imports pass the limit of %d files", maxFiles)
	errEmbeddings    = fmt.Errorf("with it, the project passes the limit of %d embedded files", maxEmbeddings)
	errEmbeddedItems = fmt.Errorf("with it, the embedded files pass the limit of %d names and values", maxEmbeddedItems)
	errFileSize      = fmt.Errorf("it is larger than the limit of %d MiB", MaxFileSize>>20)
	errNotRegular    = errors.New("it is not a regular file")
	errNesting       = fmt.Errorf("its nesting is deeper than the limit of %d levels", maxNesting)
)

// sizeHint gives a way past the limit that err names, if it names one.
func sizeHint(err error) string {
	switch err {
	case errFileSize, errTotalSize, errEmbeddedItems:
		return `keep only what the project needs, and name a large table as a data file: {file: "cases.csv", ...}`
	case errFiles, errEmbeddings:
		return "join small files, or split the project into several"
	case errNesting:
		return "flatten it, or embed it with type=text"
	case errNotRegular:
		return "save its content to a file, and name that"
	}
	return ""
}

// A budget counts what CUE is about to be handed.
type budget struct {
	files, embeddings, bytes, items int
}

// spend adds to the counts, and returns the limit that they then pass.
func (b *budget) spend(more budget) error {
	b.files += more.files
	b.embeddings += more.embeddings
	b.bytes += more.bytes
	b.items += more.items
	return b.exceeded()
}

func (b *budget) exceeded() error {
	switch {
	case b.files > maxFiles:
		return errFiles
	case b.embeddings > maxEmbeddings:
		return errEmbeddings
	case b.items > maxEmbeddedItems:
		return errEmbeddedItems
	case b.bytes > maxTotalSize:
		return errTotalSize
	}
	return nil
}
