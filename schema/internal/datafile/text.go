package datafile

import (
	"compress/gzip"
	"io"
	"iter"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

const separators = ",;\t| "

// A file does not say its code page. The right one is that in which names read as the user wrote them.
var codePages = []encoding.Encoding{
	charmap.Windows1252, charmap.Windows1250, charmap.Windows1251, charmap.Windows1253, charmap.Windows1254,
	charmap.Windows1255, charmap.Windows1256, charmap.Windows1257, charmap.Macintosh, charmap.CodePage850,
	japanese.ShiftJIS, simplifiedchinese.GBK, traditionalchinese.Big5, korean.EUCKR,
	unicode.UTF8, // with a stray byte
}

func decode(s string, page encoding.Encoding) string {
	decoded, _ := page.NewDecoder().String(s) // a byte without a meaning becomes U+FFFD
	return decoded
}

// A textTable is CSV, with any separator.
type textTable struct {
	Source
	gzipped bool
}

func (t textTable) layouts() iter.Seq[layout] {
	return func(yield func(layout) bool) {
		// Without a page, each row that is not UTF-8 is read in the first one.
		pages := []encoding.Encoding{nil}
		if !t.beginsInUTF8() {
			pages = append(pages, codePages[1:]...)
		}
		for _, page := range pages {
			for _, separator := range []byte(separators) {
				rows := func([]int) iter.Seq2[*row, error] { return t.rows(page, separator) }
				if !yield(layout{rows: rows, separator: separator, page: page}) {
					return
				}
			}
		}
	}
}

func (t textTable) beginsInUTF8() bool {
	for row, err := range t.rows(nil, ',') {
		if err != nil || row.line > maxPreamble+1 {
			break
		}
		if !utf8.ValidString(row.text) {
			return false
		}
	}
	return true
}

func (t textTable) rows(page encoding.Encoding, separator byte) iter.Seq2[*row, error] {
	return func(yield func(*row, error) bool) {
		source, err := t.open(page)
		rows := splitter{source: source, row: row{fileName: t.Name, separator: separator}}
		for err == nil {
			err = rows.next()
			if err == nil && !yield(&rows.row, nil) {
				return
			}
		}
		if err != io.EOF {
			yield(nil, err)
		}
	}
}

func (t textTable) open(page encoding.Encoding) (io.Reader, error) {
	var source io.Reader = io.NewSectionReader(t.Content, 0, t.Content.Size())
	if t.gzipped {
		unpacked, err := gzip.NewReader(source)
		if err != nil {
			return nil, errDamagedGzip
		}
		source = &gzipReader{source: unpacked, left: maxUnpacked}
	}
	source = text.NewReader(source)
	if page != nil {
		source = page.NewDecoder().Reader(source)
	}
	return source, nil
}

var errDamagedGzip = damaged("gzip file")

// A gzipReader fails once it has given left bytes.
type gzipReader struct {
	source io.Reader
	left   int64
}

func (r *gzipReader) Read(p []byte) (int, error) {
	n, err := r.source.Read(p)
	r.left -= int64(n)
	switch {
	case r.left < 0:
		return 0, errUnpacked
	case err != nil && err != io.EOF:
		return 0, errDamagedGzip
	}
	return n, err
}
