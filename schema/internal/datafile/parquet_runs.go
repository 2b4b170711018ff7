package datafile

import (
	"encoding/binary"

	"github.com/parquet-go/parquet-go/format"
)

// In some of Parquet's encodings a few bytes stand for any number of values. These functions check that
// they stand for no more than their page has. They panic on a page that is cut short.

// oldDictionary is the encoding PLAIN_DICTIONARY, which is deprecated and still written.
const oldDictionary format.Encoding = 2

// padding is how many values a writer may add to fill its last group. DuckDB packs 256 at a time.
const padding = 1 << 12

func valuesFit(content []byte, page storedPage) bool {
	if len(content) == 0 {
		return true
	}
	switch page.encoding {
	case format.RLE:
		runs, _ := cutPrefixed(content)
		return runsFit(runs, 1, page.values)
	case oldDictionary, format.RLEDictionary:
		return runsFit(content[1:], uint64(content[0]), page.values)
	case format.DeltaBinaryPacked, format.DeltaLengthByteArray:
		_, fit := skipDeltas(content, page.values)
		return fit
	case format.DeltaByteArray:
		suffixes, fit := skipDeltas(content, page.values)
		if fit {
			_, fit = skipDeltas(suffixes, page.values)
		}
		return fit
	}
	return true
}

func cutVarint(content []byte) (n uint64, rest []byte) {
	n, length := binary.Uvarint(content)
	if length <= 0 {
		panic("a number is cut short")
	}
	return n, content[length:]
}

// runsFit checks the hybrid of repeated and packed runs.
func runsFit(runs []byte, bitWidth uint64, values int64) bool {
	const group = 8
	left := uint64(values) + padding
	for len(runs) > 0 {
		var head uint64
		head, runs = cutVarint(runs)
		count := head >> 1
		length := (bitWidth + group - 1) / group
		if count > left {
			return false
		}
		if head&1 == 1 {
			length = count * bitWidth
			count *= group
		}
		if count > left {
			return false
		}
		if count == 0 {
			continue // as parquet-go does
		}
		left -= count
		runs = runs[min(length, uint64(len(runs))):]
	}
	return true
}

// skipDeltas checks a list of differences, and returns what follows it.
func skipDeltas(content []byte, values int64) (rest []byte, fit bool) {
	const largestBlock = 1 << 16
	block, content := cutVarint(content)
	parts, content := cutVarint(content)
	count, content := cutVarint(content)
	_, content = cutVarint(content) // the first value
	if count > uint64(values) || block > largestBlock || parts == 0 || parts > block {
		return nil, false
	}
	for done := uint64(1); done < count; {
		_, content = cutVarint(content) // the least difference
		widths := content[:parts]
		content = content[parts:]
		for _, width := range widths {
			if done < count {
				content = content[min(block/parts*uint64(width)/8, uint64(len(content))):]
				done += block / parts
			}
		}
	}
	return content, true
}
