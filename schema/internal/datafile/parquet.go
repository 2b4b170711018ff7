package datafile

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/parquet-go/parquet-go"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

var errDamagedParquet = damaged("Parquet file")

// A parquetTable has the names of its columns as row 0.
type parquetTable struct {
	Source
	file    *parquet.File
	columns []*parquet.Column
	// zones has the time zone that the writer gave to some columns of timestamps.
	zones map[string]string
}

func openParquet(source Source) (table, error) {
	t := &parquetTable{Source: source}
	return t, guarded(errDamagedParquet, func() (err error) {
		if err := checkFooter(source.Content); err != nil {
			return err
		}
		t.file, err = parquet.OpenFile(source.Content, source.Content.Size(),
			parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
		if err != nil {
			return errDamagedParquet
		}
		t.columns = t.file.Root().Columns()
		if schema, ok := t.file.Lookup("ARROW:schema"); ok {
			t.zones = arrowZones(schema)
		}
		return t.checkShape()
	})
}

func (t *parquetTable) checkShape() error {
	var rows int64
	for _, group := range t.file.RowGroups() {
		if group.NumRows() < 0 {
			return errDamagedParquet
		}
		rows += min(group.NumRows(), maxParquetRows+1)
	}
	switch {
	case len(t.columns) > maxColumns:
		return fmt.Errorf("it has more than the limit of %d columns", maxColumns)
	case rows > maxParquetRows:
		return fmt.Errorf("it has more than the limit of %d rows", maxParquetRows)
	case rows != t.file.NumRows() || len(t.columns) == 0:
		return errDamagedParquet
	}
	return nil
}

func (t *parquetTable) layouts() iter.Seq[layout] {
	return slices.Values([]layout{{rows: t.rows, schema: true}})
}

func (t *parquetTable) label(line, column int) string {
	if line == 0 || column >= len(t.columns) {
		return fmt.Sprint("column ", column+1)
	}
	return t.columns[column].Name()
}

func (t *parquetTable) rows(columns []int) iter.Seq2[*row, error] {
	return func(yield func(*row, error) bool) {
		scan := parquetScan{table: t, row: row{fileName: t.Name, label: t.label}}
		for i, column := range t.columns {
			scan.row.fields = append(scan.row.fields, field{raw: column.Name()})
			if columns == nil || slices.Contains(columns, i) {
				scan.columns = append(scan.columns, i)
			}
		}
		if !yield(&scan.row, nil) {
			return
		}
		clear(scan.row.fields)
		for group := range t.file.RowGroups() {
			more, err := scan.readGroup(group, yield)
			if err != nil {
				yield(nil, err)
			}
			if !more {
				return
			}
		}
	}
}

// A parquetScan is one pass over some columns.
type parquetScan struct {
	table   *parquetTable
	columns []int
	row     row
	// unpacked counts the bytes that have been decoded, and those that the values stand for.
	unpacked, spelled int64
}

var errUnpacked = fmt.Errorf("it unpacks to more than the limit of %d GiB", maxUnpacked>>30)

func (s *parquetScan) readGroup(group int, yield func(*row, error) bool) (more bool, err error) {
	var cursors []*parquetCursor
	defer func() {
		for _, cursor := range cursors {
			cursor.close()
		}
	}()
	checker := pageChecker{content: s.table.Content, unpacked: &s.unpacked}
	for _, column := range s.columns {
		err := guarded(errDamagedParquet, func() error {
			cursor, err := s.table.openCursor(group, s.table.columns[column], &checker)
			if err == nil {
				cursors = append(cursors, cursor)
			}
			return err
		})
		if err != nil {
			return false, err
		}
	}
	for range s.table.file.RowGroups()[group].NumRows() {
		s.row.line++
		for i, cursor := range cursors {
			f, err := cursor.next()
			if err != nil {
				return false, err
			}
			s.row.fields[s.columns[i]] = f
			s.spelled += int64(len(f.raw)) + 1
		}
		if s.spelled > maxUnpacked {
			return false, errUnpacked
		}
		if !yield(&s.row, nil) {
			return false, nil
		}
	}
	return true, nil
}

// A parquetCursor gives the values of one column in one group of rows.
type parquetCursor struct {
	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader
	spell  func(parquet.Value) field
	// ahead is what is left of the last batch.
	ahead []field
}

func (t *parquetTable) openCursor(group int, column *parquet.Column, checker *pageChecker) (*parquetCursor, error) {
	if !column.Leaf() || column.MaxRepetitionLevel() > 0 {
		message := fmt.Sprintf("the column %s of %s holds lists or records", text.Quote(column.Name()), t.Name)
		return nil, advised{"file", message, "save the file with one number, date or text in each cell"}
	}
	spell, err := spellerOf(column.Type(), t.zones[column.Name()])
	if err != nil {
		return nil, fmt.Errorf("the column %s %w", text.Quote(column.Name()), err)
	}
	stored := &t.file.Metadata().RowGroups[group]
	if err := checker.check(&stored.Columns[column.Index()].MetaData, column, stored.NumRows); err != nil {
		return nil, err
	}
	return &parquetCursor{pages: t.file.RowGroups()[group].ColumnChunks()[column.Index()].Pages(), spell: spell}, nil
}

func (c *parquetCursor) next() (field, error) {
	for len(c.ahead) == 0 {
		if guarded(errDamagedParquet, c.readBatch) != nil {
			return field{}, errDamagedParquet
		}
	}
	f := c.ahead[0]
	c.ahead = c.ahead[1:]
	return f, nil
}

func (c *parquetCursor) readBatch() error {
	if c.values == nil {
		page, err := c.pages.ReadPage()
		if err != nil {
			return err
		}
		parquet.Release(c.page)
		c.page = page
		c.values = page.Values()
	}
	// A batch is small, since one long text of a dictionary may fill it, in each of many columns.
	var batch [32]parquet.Value
	n, err := c.values.ReadValues(batch[:])
	c.ahead = make([]field, n)
	for i, value := range batch[:n] {
		switch {
		case value.IsNull():
		case i > 0 && parquet.Equal(value, batch[i-1]):
			c.ahead[i] = c.ahead[i-1]
		default:
			c.ahead[i] = c.spell(value)
		}
	}
	if errors.Is(err, io.EOF) {
		c.values = nil
		return nil
	}
	if n == 0 && err == nil {
		return io.ErrNoProgress
	}
	return err
}

func (c *parquetCursor) close() {
	parquet.Release(c.page)
	_ = c.pages.Close() // nothing was written
}
