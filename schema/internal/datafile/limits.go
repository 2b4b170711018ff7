package datafile

// These are in docs/limits.md.
const (
	// maxColumns is as many as a spreadsheet has.
	maxColumns  = 16384
	maxRowBytes = 8 << 20
	// maxPreamble is how many rows may stand above the header.
	maxPreamble = 100
	// maxKept and maxKeptBytes bound the values that one reading keeps, and the text of their rows.
	maxKept      = 2_000_000
	maxKeptBytes = 512 << 20
	// maxUnpacked bounds the text that a gzip or Parquet file stands for, and so the time that it can take.
	maxUnpacked = 4 << 30

	// maxWorkbookBytes bounds the XML of a workbook, which is held in memory.
	maxWorkbookBytes = 512 << 20
	// maxWorkbookTags bounds those outside the sheets, each of which takes up to 200 bytes. A distinct text has four.
	maxWorkbookTags = 4_000_000
	// maxSheetCells counts the empty cells within a row too.
	maxSheetCells = 50_000_000

	maxParquetRows = 1_000_000_000
	// maxParquetFooter bounds the description of the file, and maxParquetItems the items in its lists.
	maxParquetFooter = 64 << 20
	maxParquetItems  = 2_000_000
	// maxParquetPages bounds the decoded pages that are open at one time, in bytes.
	maxParquetPages = 512 << 20
)

const (
	// One slip in a column's format faults every row; a few of them say enough.
	maxFaults = 5
	// maxRemembered bounds the distinct values that are remembered of a column, to save time or to word a hint.
	maxRemembered = 1 << 16
	// maxRememberedBytes bounds each of them.
	maxRememberedBytes = 256
)
