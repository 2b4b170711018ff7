package datafile

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"

	"github.com/andybalholm/brotli"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/delta"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/pierrec/lz4/v4"
)

// A pageChecker vets the pages of one group of rows before parquet-go decodes them. That library grows its buffers
// for as long as a page gives more, and without end on damaged LZ4. Here a page must be as large as it says.
type pageChecker struct {
	content *io.SectionReader
	// unpacked counts towards maxUnpacked, and open towards maxParquetPages.
	unpacked *int64
	open     int64
}

// A storedPage is what the three kinds of page have in common.
type storedPage struct {
	format.PageHeader
	values   int64
	encoding format.Encoding
}

var errPageSize = fmt.Errorf("its pages unpack to more than the limit of %d MiB at a time", maxParquetPages>>20)

func (c *pageChecker) check(chunk *format.ColumnMetaData, column *parquet.Column, rows int64) error {
	offset := cmp.Or(chunk.DictionaryPageOffset, chunk.DataPageOffset)
	end := offset + chunk.TotalCompressedSize
	if rows > 0 && (offset < 0 || end < offset || end > c.content.Size()) {
		return errDamagedParquet
	}
	// A value takes at most this much once it is decoded, beside any text.
	valueBytes := max(int64(column.Type().Length()), 64) / 8
	if column.Type().Kind() == parquet.FixedLenByteArray {
		valueBytes *= 8
	}
	var dictionary, largest int64
	for rows > 0 {
		page, start, err := c.readHeader(offset, end)
		if err != nil {
			return err
		}
		offset = start + int64(page.CompressedPageSize)
		size := int64(max(page.UncompressedPageSize, page.CompressedPageSize)) + page.values*valueBytes
		*c.unpacked += int64(page.UncompressedPageSize)
		switch {
		case offset > end:
			return errDamagedParquet
		case c.open+dictionary+size > maxParquetPages:
			return errPageSize
		case *c.unpacked > maxUnpacked:
			return errUnpacked
		}
		text, err := c.checkContent(page, start, chunk.Codec, column)
		if err != nil {
			return err
		}
		if page.Type == format.DictionaryPage {
			dictionary += size
		} else {
			largest = max(largest, size+text)
			rows -= page.values
		}
	}
	c.open += dictionary + largest
	switch {
	case rows < 0:
		return errDamagedParquet
	case c.open > maxParquetPages:
		return errPageSize
	}
	return nil
}

// readHeader also returns the offset of the page's content.
func (c *pageChecker) readHeader(offset, end int64) (page storedPage, start int64, err error) {
	length, err := measureThrift(io.NewSectionReader(c.content, offset, end-offset))
	if err != nil {
		return page, 0, err
	}
	header := make([]byte, length)
	if _, err := c.content.ReadAt(header, offset); err != nil {
		return page, 0, err
	}
	err = thrift.Unmarshal(new(thrift.CompactProtocol), header, &page.PageHeader)
	switch page.Type {
	case format.DataPage:
		page.values, page.encoding = int64(page.DataPageHeader.V.NumValues), page.DataPageHeader.V.Encoding
	case format.DataPageV2:
		page.values, page.encoding = int64(page.DataPageHeaderV2.V.NumValues), page.DataPageHeaderV2.V.Encoding
	case format.DictionaryPage:
		page.values, page.encoding = int64(page.DictionaryPageHeader.V.NumValues), format.Plain
		if stated := page.DictionaryPageHeader.V.Encoding; stated != format.Plain && stated != oldDictionary {
			err = errDamagedParquet
		}
	default:
		err = errDamagedParquet
	}
	if err != nil || min(page.values, int64(page.CompressedPageSize), int64(page.UncompressedPageSize)) < 0 {
		return page, 0, errDamagedParquet
	}
	return page, offset + length, nil
}

// checkContent returns the size of any text that the page's encoding adds.
func (c *pageChecker) checkContent(
	page storedPage, start int64, codec format.CompressionCodec, column *parquet.Column,
) (text int64, err error) {
	content := make([]byte, page.CompressedPageSize)
	if _, err := c.content.ReadAt(content, start); err != nil {
		return 0, err
	}
	size := int(page.UncompressedPageSize)
	// levels tell the nulls from the values.
	var levels []byte
	if v2 := page.DataPageHeaderV2.V; page.Type == format.DataPageV2 {
		end := v2.RepetitionLevelsByteLength + v2.DefinitionLevelsByteLength
		levels = content[v2.RepetitionLevelsByteLength:end]
		content = content[end:]
		size -= int(end)
		if v2.IsCompressed.Valid && !v2.IsCompressed.V {
			codec = format.Uncompressed
		}
		if v2.NumNulls < 0 || v2.NumNulls > v2.NumValues {
			return 0, errDamagedParquet
		}
	}
	content, err = unpack(content, codec, size)
	if err != nil {
		return 0, err
	}
	if page.Type == format.DataPage && column.MaxDefinitionLevel() > 0 {
		if page.DataPageHeader.V.DefinitionLevelEncoding != format.RLE {
			return 0, errDamagedParquet
		}
		levels, content = cutPrefixed(content)
	}
	if !runsFit(levels, 1, page.values) || !valuesFit(content, page) {
		return 0, errDamagedParquet
	}
	if page.encoding == format.DeltaByteArray {
		text = int64(new(delta.ByteArrayEncoding).EstimateDecodeByteArraySize(content))
	}
	return text, nil
}

// cutPrefixed cuts off a part that begins with its length.
func cutPrefixed(content []byte) (part, rest []byte) {
	const prefix = 4
	length := binary.LittleEndian.Uint32(content)
	return content[prefix:][:length], content[prefix:][length:]
}

// unpack fails unless it gets exactly size bytes.
func unpack(packed []byte, codec format.CompressionCodec, size int) ([]byte, error) {
	if codec == format.Uncompressed || len(packed) == 0 && size == 0 {
		return packed, nil
	}
	content := make([]byte, size)
	n := -1
	var err error
	switch codec {
	case format.Snappy:
		n, err = snappy.DecodedLen(packed)
		if n == size {
			_, err = snappy.Decode(content, packed)
		}
	case format.Lz4Raw:
		n, err = lz4.UncompressBlock(packed, content)
	case format.Gzip:
		var stream io.Reader
		stream, err = gzip.NewReader(bytes.NewReader(packed))
		if err == nil {
			n = readExactly(stream, content)
		}
	case format.Brotli:
		n = readExactly(brotli.NewReader(bytes.NewReader(packed)), content)
	case format.Zstd:
		// It fails only on unsound options.
		stream, _ := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
		defer stream.Close()
		content, err = stream.DecodeAll(packed, content[:0])
		n = len(content)
	default:
		return nil, advised{"file", fmt.Sprintf("the Parquet file is compressed by %s, which is not supported", codec),
			"save it with Snappy, Zstandard or gzip"}
	}
	if err != nil || n != size {
		return nil, errDamagedParquet
	}
	return content, nil
}

// readExactly returns -1 if the stream does not end with content.
func readExactly(stream io.Reader, content []byte) int {
	n, _ := io.ReadFull(stream, content)
	if _, err := io.ReadFull(stream, make([]byte, 1)); err != io.EOF {
		return -1
	}
	return n
}
