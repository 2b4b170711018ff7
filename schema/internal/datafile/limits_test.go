package datafile

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

func gzipped(s string) string {
	var packed strings.Builder
	writer := gzip.NewWriter(&packed)
	must(io.WriteString(writer, s))
	check(writer.Close())
	return packed.String()
}

func TestGzip(t *testing.T) {
	whole := gzipped("t,x\n0,1\n5,2\n")
	expectSchedules(t, tenDays, map[string]string{
		whole:                             "0=1 5=2",
		whole + gzipped("7,3"):            "0=1 5=2 7=3",
		whole[:len(whole)-1]:              "cannot read s.csv: the gzip file is damaged, or cut short",
		whole[:len(whole)-8] + "12345678": "cannot read s.csv: the gzip file is damaged, or cut short",
	})
	_, err := io.ReadAll(&gzipReader{source: strings.NewReader("12345"), left: 4})
	expect(t, "unpacked", fmt.Sprint(err), "it unpacks to more than the limit of 4 GiB")
}

func TestRowsReadAlikeWhereverAChunkEnds(t *testing.T) {
	const chunk, rows = 64 << 10, "0,1,\"a \"\"b\"\"\r\nc\"\r\n5,2,\r\n"
	for shift := range len(rows) + 1 {
		data := "t,x,note\r\n#" + strings.Repeat("-", chunk-10-shift) + "\r\n" + rows + "7,none,"
		expect(t, fmt.Sprint(shift), schedulesOf(sourceOf(data), tenDays), `6: the level "none" is not a number`)
	}
}

// declaringSize claims that the sheet of a workbook unpacks to so many bytes.
func declaringSize(workbook string, size uint64) string {
	var packed bytes.Buffer
	writer := zip.NewWriter(&packed)
	for _, file := range must(zip.NewReader(strings.NewReader(workbook), int64(len(workbook)))).File {
		header := file.FileHeader
		if header.Name == firstSheet {
			header.UncompressedSize64 = size
		}
		must(io.Copy(must(writer.CreateRaw(&header)), must(file.OpenRaw())))
	}
	check(writer.Close())
	return packed.String()
}

func withFooter(footer string) string {
	return "PAR1\x15" + footer + string(binary.LittleEndian.AppendUint32(nil, uint32(len(footer)))) + "PAR1"
}

func TestLimitsTripBeforeTheMemoryIsSpent(t *testing.T) {
	type wide struct {
		T int32   `parquet:"t"`
		X float64 `parquet:"x"`
	}
	valid := byParquetGo([]wide{{0, 1}}, parquet.DataPageVersion(1))
	// The first page begins with its type, and then the size that it unpacks to.
	hugePage := valid[:7] + "\xfe\xff\xff\xff\x0f" + valid[8:]
	for want, data := range map[string]string{
		"line 2 is longer than the limit of 8 MiB":        gzipped("t,x\n" + strings.Repeat("1", 2*maxRowBytes)),
		"line 2 has more than the limit of 16384 columns": "t,x\n" + strings.Repeat("1,", maxColumns) + "1",
		"unpacks to more than the limit of 512 MiB":       declaringSize(plan(asItIs), 1<<40),
		"the workbook is damaged":                         declaringSize(plan(asItIs), 100),
		"row 7 is longer than the limit of 8 MiB":         replaced(plan(asItIs), `</sheetData>`, strings.Repeat(" ", 2*maxRowBytes)+`</sheetData>`),
		"limit of 4000000 XML tags":                       rewritten(plan(asItIs), "xl/styles.xml", func(string) string { return strings.Repeat("<xf/>", maxWorkbookTags) }),
		"the Parquet file is damaged":                     withFooter("\x29\xfc\xff\xff\xff\xff\x07"),
		"lists more than the limit of 2000000 items":      withFooter("\x29\xfc\x81\x89\x7a" + strings.Repeat("\x00", maxParquetItems+2)),
		"cannot read s.csv":                               hugePage,
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := schedulesOf(sourceOf(data), tenDays)
		runtime.ReadMemStats(&after)
		if spent := (after.TotalAlloc - before.TotalAlloc) >> 20; !strings.Contains(got, want) || spent > 400 {
			t.Errorf("got %s after allocating %d MiB, want %s", got, spent, want)
		}
	}
}

func TestAPageMustBeAsLargeAsItSays(t *testing.T) {
	for name, codec := range map[format.CompressionCodec]interface {
		Encode(dst, src []byte) ([]byte, error)
	}{
		format.Snappy: &parquet.Snappy, format.Gzip: &parquet.Gzip, format.Brotli: &parquet.Brotli, format.Zstd: &parquet.Zstd, format.Lz4Raw: &parquet.Lz4Raw,
	} {
		const size = 1 << 16
		packed := must(codec.Encode(nil, make([]byte, size)))
		for stated, ok := range map[int]bool{size: true, 10: false, size + 1: false} {
			if _, err := unpack(packed, name, stated); (err == nil) != ok {
				t.Errorf("%s as %d bytes: %v", name, stated, err)
			}
		}
	}
	if runsFit([]byte("\xfe\xff\xff\x0f\x01"), 1, 10) {
		t.Error("a run of millions fits a page of ten values")
	}
	if _, fit := skipDeltas([]byte("\x80\x01\x04\xff\xff\xff\xff\x07\x00"), 10); fit {
		t.Error("billions of differences fit a page of ten values")
	}
}

func TestLimitOnValues(t *testing.T) {
	const want = "more than the limit of 2000000 values"
	ragged := strings.Repeat("1,1\n", 200) + strings.Repeat("1,", maxColumns-1) + "1"
	thousands := Axis{Group: "g", Members: make([]string, 2000)}
	for _, got := range []string{
		valuesOf(sourceOf(ragged), "", over(ages, ages)),
		valuesOf(sourceOf("1"), "", over(thousands, thousands)),
	} {
		if !strings.Contains(got, want) {
			t.Error(got)
		}
	}
	_, notes := read(sourceOf("t,x\n0,1\n1,1"), func(r *reading) [][]entry {
		r.kept = maxKept - 1
		return (&scheduler{reading: r, ScheduleRequest: tenDays}).readEntries()
	})
	expect(t, "rows", worded("", notes), "3: the rows to read hold "+want)
}

func TestTheSearchForAHeaderEndsEarlyInAWideFile(t *testing.T) {
	wide := textTable{Source: sourceOf(strings.Repeat(strings.Repeat("a,", 6000)+"\n", maxPreamble))}
	if top, err := slices.Collect(wide.layouts())[0].top(); len(top) != 2 || err != nil {
		t.Errorf("searched %d rows, with the error %v", len(top), err)
	}
}

func FuzzRead(f *testing.F) {
	for _, data := range variants {
		f.Add([]byte(strings.NewReplacer("day", "t", "u", "x").Replace(data)))
	}
	for _, files := range []map[string]string{readingsAndFaults, memberFiles, valueFiles, matrixFiles} {
		for data := range files {
			f.Add([]byte(data))
		}
	}
	for _, data := range append(parquetFiles(), plan(asItIs), gzipped("t,x,end\n0,1,4"), "sex,2020-02-24,2020-03-01\nf,1,2\nm,3,4") {
		f.Add([]byte(data))
	}
	f.Fuzz(func(t *testing.T, data []byte) { readInEveryWay(t, string(data)) })
}

func FuzzSheet(f *testing.F) {
	workbook := plan(asItIs)
	rewritten(workbook, firstSheet, func(sheet string) string {
		f.Add(sheet)
		return sheet
	})
	f.Fuzz(func(t *testing.T, sheet string) {
		readInEveryWay(t, rewritten(workbook, firstSheet, func(string) string { return sheet }))
	})
}

func readInEveryWay(t *testing.T, data string) {
	sound := func(results int, notes Notes) {
		if (results == 0) == (len(notes.Faults) == 0) {
			t.Fatalf("%d results and %d faults", results, len(notes.Faults))
		}
		for _, fault := range append(notes.Faults, notes.Warnings...) {
			if fault.Field == nil {
				text.Underline(fault.Line())
			}
		}
	}
	members, notes := Members(sourceOf(data), "age")
	sound(len(members), notes)
	for _, request := range []ValueRequest{{"n", over(ages)}, {"", over(sexes, ages)}, {"", over(stages, stages)}, {"", over(stages)}} {
		values, notes := Values(sourceOf(data), request)
		sound(len(values), notes)
	}
	ending := tenDays
	ending.Until, ending.Otherwise, ending.Sum = "end", true, true
	for _, request := range []ScheduleRequest{tenDays, ending, {Across: true, Keys: over(sexes), Calendar: daily, Horizon: 10}} {
		schedules, notes := Schedules(sourceOf(data), request)
		sound(len(schedules), notes)
		for _, rows := range schedules {
			sound(len(rows), notes)
			for i, row := range rows {
				if sum := row.Time + row.Level; math.IsNaN(sum) || math.IsInf(row.Time, 0) || i > 0 && row.Time <= rows[i-1].Time {
					t.Fatalf("row %d is %v=%v", i, row.Time, row.Level)
				}
			}
		}
	}
}
