package reports

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go"
)

// ColumnType is what a column holds.
type ColumnType int

// Float is stored as DOUBLE, Integer as INT64 and Text as a UTF-8 string.
const (
	Float ColumnType = iota
	Integer
	Text
)

// A Column describes one column of a table.
type Column struct {
	Name     string
	Type     ColumnType
	Nullable bool
}

// Values is a stretch of one column: Texts for Text, and else Numbers.
// In a nullable column, NaN and "" are null.
type Values struct {
	Numbers []float64
	Texts   []string
}

func (v Values) count(c Column) int {
	if c.Type == Text {
		return len(v.Texts)
	}
	return len(v.Numbers)
}

const (
	// A row group is held in memory until it is full: this many values are 16 MB.
	groupValues = 1 << 21
	maxPageRows = 1 << 13
	// Values are converted in stretches that stay in the processor's cache.
	stretchRows = 512
	// Beyond this, a float64 no longer tells whole numbers apart.
	maxInteger = 1 << 53
)

// A TableWriter streams a Parquet table in bounded memory. The bytes that it
// writes depend on the rows alone, and not on how they are split into batches.
// It is not meant for callers.
type TableWriter struct {
	file                      *parquet.GenericWriter[any]
	columns                   []Column
	stretch                   []parquet.Value
	rows, pageRows, groupRows int
	err                       error
}

var errClosed = errors.New("the table is closed")

// NewTableWriter starts a table on w. Append and Close report any error.
// It is not meant for callers.
func NewTableWriter(w io.Writer, columns []Column) *TableWriter {
	root, err := schemaOf(columns)
	if err != nil {
		return &TableWriter{err: err}
	}
	groupRows := max(groupValues/len(columns), 64)
	pageRows := min(groupRows, maxPageRows)
	return &TableWriter{
		file: parquet.NewGenericWriter[any](w, parquet.NewSchema("cordon", root),
			// The defaults change with the library's version, and older readers cannot open them.
			parquet.CreatedBy("cordon", "1.0.0", "1"),
			parquet.DataPageVersion(1),
			// Pages are cut in Append, by rows, before they reach this size.
			parquet.PageBufferSize(pageRows*16),
		),
		columns:   slices.Clone(columns),
		stretch:   make([]parquet.Value, stretchRows),
		pageRows:  pageRows,
		groupRows: groupRows / pageRows * pageRows,
	}
}

// Append adds rows, given as one Values for each column. It keeps no reference to batch.
func (t *TableWriter) Append(batch []Values) error {
	if t.err == nil {
		t.err = t.append(batch)
	}
	return t.err
}

func (t *TableWriter) append(batch []Values) error {
	if len(batch) != len(t.columns) {
		return fmt.Errorf("a batch has %d columns, and its table has %d", len(batch), len(t.columns))
	}
	rows := batch[0].count(t.columns[0])
	for i, c := range t.columns {
		if n := batch[i].count(c); n != rows {
			return fmt.Errorf("column %q has %d rows, and column %q has %d", c.Name, n, t.columns[0].Name, rows)
		}
	}
	for from := 0; from < rows; {
		n := min(rows-from, stretchRows, t.pageRows-t.rows%t.pageRows)
		if err := t.writeStretch(batch, from, n); err != nil {
			return err
		}
		from += n
	}
	return nil
}

// writeStretch writes n rows that begin at from, and ends the page and the row group that they fill.
func (t *TableWriter) writeStretch(batch []Values, from, n int) error {
	t.rows += n
	for i, column := range t.file.ColumnWriters() {
		if err := convert(t.stretch[:n], t.columns[i], i, batch[i], from); err != nil {
			return err
		}
		if _, err := column.WriteRowValues(t.stretch[:n]); err != nil {
			return err
		}
		if t.rows%t.pageRows != 0 {
			continue
		}
		if err := column.Flush(); err != nil {
			return err
		}
	}
	if t.rows%t.groupRows == 0 {
		return t.file.Flush()
	}
	return nil
}

// Close finishes the table. It does not close the underlying writer.
func (t *TableWriter) Close() error {
	if t.err != nil {
		return t.err
	}
	t.err = errClosed
	return t.file.Close()
}

// convert fills dst with the rows of a column that begin at from.
func convert(dst []parquet.Value, c Column, index int, values Values, from int) error {
	if c.Type == Text {
		convertTexts(dst, c, index, values.Texts[from:from+len(dst)])
		return nil
	}
	return convertNumbers(dst, c, index, values.Numbers[from:from+len(dst)])
}

// definitionLevel is Parquet's mark of a value that is not null.
func (c Column) definitionLevel() int {
	if c.Nullable {
		return 1
	}
	return 0
}

func nullIn(column int) parquet.Value { return parquet.NullValue().Level(0, 0, column) }

// convertTexts converts a text once, however many rows on end have it.
func convertTexts(dst []parquet.Value, c Column, index int, texts []string) {
	for i, text := range texts {
		switch {
		case i > 0 && text == texts[i-1]:
			dst[i] = dst[i-1]
		case c.Nullable && text == "":
			dst[i] = nullIn(index)
		default:
			dst[i] = parquet.ByteArrayValue([]byte(text)).Level(0, c.definitionLevel(), index)
		}
	}
}

func convertNumbers(dst []parquet.Value, c Column, index int, numbers []float64) error {
	if c.Type == Float && !c.Nullable {
		// Most values take this way. They need no levels, and setting those would take most of the time.
		for i, x := range numbers {
			dst[i] = parquet.DoubleValue(x)
		}
		return nil
	}
	defined := c.definitionLevel()
	null := nullIn(index)
	for i, x := range numbers {
		switch {
		case c.Nullable && math.IsNaN(x):
			dst[i] = null
		case c.Type == Float:
			dst[i] = parquet.DoubleValue(x).Level(0, defined, index)
		case i > 0 && x == numbers[i-1]:
			dst[i] = dst[i-1]
		case x == math.Trunc(x) && math.Abs(x) <= maxInteger:
			dst[i] = parquet.Int64Value(int64(x)).Level(0, defined, index)
		default:
			return fmt.Errorf("column %q holds whole numbers, and was given %v", c.Name, x)
		}
	}
	return nil
}

// orderedGroup keeps columns in the order given, where parquet.Group sorts them by name.
type orderedGroup struct {
	parquet.Group
	fields []parquet.Field
}

func (g orderedGroup) Fields() []parquet.Field { return g.fields }

func schemaOf(columns []Column) (parquet.Node, error) {
	if len(columns) == 0 || len(columns) > parquet.MaxColumnIndex {
		return nil, fmt.Errorf("a table has from 1 to %d columns, not %d", parquet.MaxColumnIndex, len(columns))
	}
	root := orderedGroup{Group: parquet.Group{}}
	for _, c := range columns {
		if root.Group[c.Name] != nil {
			return nil, fmt.Errorf("two columns are named %q", c.Name)
		}
		var node parquet.Node
		switch c.Type {
		case Float:
			// Results hardly compress, and trying costs more than writing them.
			node = parquet.Encoded(parquet.Leaf(parquet.DoubleType), &parquet.Plain)
		case Integer:
			node = parquet.Compressed(parquet.Encoded(parquet.Leaf(parquet.Int64Type), &parquet.Plain), &parquet.Snappy)
		case Text:
			node = parquet.Encoded(parquet.String(), &parquet.RLEDictionary)
		default:
			return nil, fmt.Errorf("column %q has the unknown type %d", c.Name, c.Type)
		}
		if c.Nullable {
			node = parquet.Optional(node)
		}
		root.Group[c.Name] = node
		root.fields = append(root.fields, parquet.Group{c.Name: node}.Fields()...)
	}
	return root, nil
}
