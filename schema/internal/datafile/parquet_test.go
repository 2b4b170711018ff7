package datafile

import (
	"bytes"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/memory"
	arrowparquet "github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/compress"
	"github.com/apache/arrow-go/v18/parquet/pqarrow"
	"github.com/parquet-go/parquet-go"
)

// byArrow writes rows of JSON through another library than the one that reads them.
func byArrow(timeType, levelType arrow.DataType, rows string, options ...arrowparquet.WriterProperty) string {
	schema := arrow.NewSchema([]arrow.Field{
		{Name: "tags", Type: arrow.ListOf(arrow.BinaryTypes.String), Nullable: true},
		{Name: "t", Type: timeType, Nullable: true},
		{Name: "x", Type: levelType, Nullable: true},
	}, nil)
	table := must(array.TableFromJSON(memory.DefaultAllocator, schema, []string{rows}))
	var file bytes.Buffer
	const rowsInGroup = 2
	check(pqarrow.WriteTable(table, &file, rowsInGroup, arrowparquet.NewWriterProperties(options...),
		pqarrow.NewArrowWriterProperties(pqarrow.WithStoreSchema())))
	return file.String()
}

const threeDays = `[{"t": "2020-03-01", "x": -1.125, "tags": ["a", "b"]}, {"t": "2020-02-24", "x": 0.1}, {"t": "2020-04-01"}]`

var (
	date32  = arrow.FixedWidthTypes.Date32
	double  = arrow.PrimitiveTypes.Float64
	integer = arrow.PrimitiveTypes.Int32
)

func TestParquetTypes(t *testing.T) {
	const want = "0=0.1 6=-1.125"
	for _, level := range []arrow.DataType{
		double, arrow.PrimitiveTypes.Float32, &arrow.Decimal128Type{Precision: 9, Scale: 3}, &arrow.Decimal128Type{Precision: 30, Scale: 12},
	} {
		expect(t, level.String(), schedulesOf(sourceOf(byArrow(date32, level, threeDays)), tenDays), want)
	}
	const evenings = `[{"t": "2020-03-01T23:30:00Z", "x": -1.125}, {"t": "2020-02-24T18:00:00Z", "x": 0.1}]`
	for _, stamp := range []arrow.DataType{
		arrow.BinaryTypes.String, &arrow.TimestampType{Unit: arrow.Millisecond, TimeZone: "UTC"}, &arrow.TimestampType{Unit: arrow.Nanosecond, TimeZone: "UTC"},
	} {
		expect(t, stamp.String(), schedulesOf(sourceOf(byArrow(stamp, double, evenings)), tenDays), want)
	}
	const midnights = `[{"t": "2020-02-23T23:00:00Z", "x": 1}, {"t": "2020-02-29T23:00:00Z", "x": 2}]`
	for _, zone := range []string{"Europe/Berlin", "+01:00"} {
		stamp := &arrow.TimestampType{Unit: arrow.Microsecond, TimeZone: zone}
		expect(t, zone, schedulesOf(sourceOf(byArrow(stamp, integer, midnights)), tenDays), "0=1 6=2")
	}
	expectSchedules(t, tenDays, map[string]string{
		byArrow(&arrow.TimestampType{Unit: arrow.Millisecond}, double, `[{"t": 1582567200000, "x": 1}]`): "0=1",
		byArrow(integer, arrow.PrimitiveTypes.Uint32, `[{"t": 20200224, "x": 4000000000}]`):              "0=4e+09",
		byArrow(integer, double, `[{"t": 0, "x": 1}, {"t": 1, "x": 1}, {"t": 2}]`):                       "3: this row has a time but no level",
		byArrow(integer, arrow.ListOf(double), `[{"t": 0, "x": [1]}]`):                                   `the column "x" of s.csv holds lists or records`,
		byArrow(integer, double, `[]`): "0: there are no rows below the header",
	})
}

func parquetFiles() (files []string) {
	for _, codec := range []compress.Compression{
		compress.Codecs.Uncompressed, compress.Codecs.Snappy, compress.Codecs.Gzip, compress.Codecs.Brotli, compress.Codecs.Zstd, compress.Codecs.Lz4Raw,
	} {
		packed := arrowparquet.WithCompression(codec)
		files = append(files, byArrow(date32, double, threeDays, packed),
			byArrow(arrow.BinaryTypes.String, double, threeDays, packed, arrowparquet.WithDataPageVersion(arrowparquet.DataPageV2),
				arrowparquet.WithDictionaryDefault(false), arrowparquet.WithEncodingFor("t", arrowparquet.Encodings.DeltaByteArray)))
	}
	return files
}

func TestParquetCodecsAndEncodings(t *testing.T) {
	for _, file := range parquetFiles() {
		expect(t, "codec", schedulesOf(sourceOf(file), tenDays), "0=0.1 6=-1.125")
	}
}

func byParquetGo[T any](rows []T, options ...parquet.WriterOption) string {
	var file strings.Builder
	check(parquet.Write(&file, rows, options...))
	return file.String()
}

func TestParquetOfManyPages(t *testing.T) {
	type report struct {
		Region int64     `parquet:"region,delta"`
		Day    time.Time `parquet:"t"`
		Level  float64   `parquet:"x"`
	}
	var reports []report
	for region := range int64(3000) {
		reports = append(reports, report{region, *february24.Start, float64(region)}, report{region, march(1), 1}, report{region, march(9), math.NaN()})
	}
	file := byParquetGo(reports, parquet.PageBufferSize(1<<10), parquet.MaxRowsPerRowGroup(4000))
	expect(t, "pages", schedulesOf(only(file, where("region", "2999")), tenDays), "0=2999 6=1")
}

func TestMatrixInParquetWithItsIndexLast(t *testing.T) {
	type contacts struct {
		Old    float64 `parquet:"65+"`
		Infant float64 `parquet:"0-4"`
		Child  float64 `parquet:"5-9"`
		Sex    string  `parquet:"sex"`
	}
	source := sourceOf(byParquetGo([]contacts{{6.5, 4, 5, "m"}, {3, 1, 2, "f"}}))
	expect(t, "matrix", valuesOf(source, "", over(sexes, ages)), twoByThree)
	expect(t, "members", membersOf(source, "sex"), "m|f")
}
