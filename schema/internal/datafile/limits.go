package datafile

// These are in docs/limits.md.
const (
	// maxColumns is as many as a spreadsheet has.
	maxColumns  = 16384
	maxRowBytes = 8 << 20
	// maxPreamble is how many rows may stand above the header.
	maxPreamble = 100
	// maxUnpacked bounds the text in a gzip file, in bytes, and with it the time that a small file can take.
	maxUnpacked = 4 << 30
	// maxKept and maxKeptBytes bound the values that one reading keeps, and the text of their rows.
	maxKept      = 2_000_000
	maxKeptBytes = 512 << 20
)

const (
	// One slip in a column's format faults every row; a few of them say enough.
	maxFaults = 5
	// maxRemembered bounds the distinct values that are remembered of a column, to save time or to word a hint.
	maxRemembered = 1 << 16
	// maxRememberedBytes bounds each of them.
	maxRememberedBytes = 256
)
