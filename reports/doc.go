// Package reports turns results into Parquet tables, SVG figures and Markdown.
// It is handed results, and writes only to the writers that it is given.
//
// These are for callers:
//
//   - [OpenTable] and [Table] read an output table, as [Column], [ColumnType] and [Values].
//   - [Compare] and [IsOurs] compare and recognise reports.
//
// The rest is exported only so that package runner can hand over results, and is not meant for callers.
// That is [Experiment] with the types of its fields, [Drawing], [Summary], [Overview], [TableWriter],
// [Escape], [Number], [FormatOf] and [LatestFormat]. All of it keeps working.
package reports
