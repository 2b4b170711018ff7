package datafile

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

// parquet-go allocates whatever length a file claims, and running out of memory cannot be recovered from.
// So each Thrift structure is first walked here, which allocates nothing.

// checkFooter vets the description of the file, which stands before its length and the closing magic.
func checkFooter(content *io.SectionReader) error {
	var trailer [8]byte
	end := content.Size() - int64(len(trailer))
	if _, err := content.ReadAt(trailer[:], end); err != nil || string(trailer[4:]) != "PAR1" {
		return errDamagedParquet
	}
	length := int64(binary.LittleEndian.Uint32(trailer[:]))
	switch {
	case length > end:
		return errDamagedParquet
	case length > maxParquetFooter:
		return fmt.Errorf("its footer is larger than the limit of %d MiB", maxParquetFooter>>20)
	}
	_, err := measureThrift(io.NewSectionReader(content, end-length, length))
	return err
}

// measureThrift returns the length of the structure that section begins with, in the compact protocol.
func measureThrift(section *io.SectionReader) (length int64, err error) {
	limited := &io.LimitedReader{R: section, N: maxParquetFooter}
	w := thriftWalker{source: bufio.NewReader(limited)}
	w.skip(thrift.STRUCT, 0)
	switch {
	case w.failed:
		return 0, errDamagedParquet
	case w.items > maxParquetItems:
		return 0, fmt.Errorf("its footer lists more than the limit of %d items", maxParquetItems)
	}
	return maxParquetFooter - limited.N - int64(w.source.Buffered()), nil
}

type thriftWalker struct {
	source *bufio.Reader
	// items counts the structures in lists.
	items  int
	failed bool
}

func (w *thriftWalker) byte() byte {
	b, err := w.source.ReadByte()
	w.failed = w.failed || err != nil
	return b
}

func (w *thriftWalker) varint() uint64 {
	n, err := binary.ReadUvarint(w.source)
	w.failed = w.failed || err != nil
	return n
}

func (w *thriftWalker) discard(n uint64) {
	_, err := w.source.Discard(int(min(n, maxParquetFooter+1)))
	w.failed = w.failed || err != nil
}

// typeBits is the part of a byte that gives the type of a field or of a list's items.
const typeBits = 0x0f

func (w *thriftWalker) skip(kind thrift.Type, depth int) {
	// Parquet's structures nest 8 deep.
	const deepest, doubleBytes = 16, 8
	switch kind {
	case thrift.TRUE, thrift.FALSE, thrift.I8:
		w.byte()
	case thrift.I16, thrift.I32, thrift.I64:
		w.varint()
	case thrift.DOUBLE:
		w.discard(doubleBytes)
	case thrift.BINARY:
		w.discard(w.varint())
	case thrift.LIST, thrift.SET:
		w.failed = w.failed || depth > deepest
		w.skipList(depth)
	case thrift.STRUCT:
		w.failed = w.failed || depth > deepest
		w.skipStruct(depth)
	default:
		w.failed = true
	}
}

func (w *thriftWalker) skipList(depth int) {
	const longForm = 15
	head := w.byte()
	kind := thrift.Type(head & typeBits)
	size := uint64(head >> 4)
	if size == longForm {
		size = w.varint()
	}
	for ; size > 0 && !w.failed; size-- {
		if kind == thrift.STRUCT || kind == thrift.BINARY {
			w.items++
		}
		w.skip(kind, depth+1)
	}
}

func (w *thriftWalker) skipStruct(depth int) {
	for head := w.byte(); head != 0 && !w.failed; head = w.byte() {
		if head>>4 == 0 {
			w.varint() // the number of the field
		}
		// A field that is true or false has no more to it than its type.
		if kind := thrift.Type(head & typeBits); kind != thrift.TRUE && kind != thrift.FALSE {
			w.skip(kind, depth+1)
		}
	}
}
