package datafile

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	unicodeencoding "golang.org/x/text/encoding/unicode"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

const (
	separators = ",;\t| "
	// maxPreamble is how many rows may stand above the header.
	maxPreamble = 100
)

// A file does not say its code page. It matters only to the names in the header,
// so the right one is that in which they read as the user wrote them.
var codePages = []encoding.Encoding{
	charmap.Windows1252, charmap.Windows1250, charmap.Windows1251, charmap.Windows1253, charmap.Windows1254,
	charmap.Windows1255, charmap.Windows1256, charmap.Windows1257, charmap.Macintosh, charmap.CodePage850,
	japanese.ShiftJIS, simplifiedchinese.GBK, traditionalchinese.Big5, korean.EUCKR,
	unicodeencoding.UTF8, // with a stray byte
}

// A layout is how a file turned out to be written.
type layout struct {
	file      *text.File
	separator byte
	header    record
	// skip counts the rows up to and including the header.
	skip        int
	time, level int
}

// decodings yields the file as it is if that is UTF-8, and otherwise in each code page.
func decodings(file *text.File) iter.Seq[*text.File] {
	return func(yield func(*text.File) bool) {
		if utf8.ValidString(file.Text) {
			yield(file)
			return
		}
		for _, page := range codePages {
			decoded, _ := page.NewDecoder().String(file.Text) // a byte without a meaning becomes U+FFFD
			if !yield(&text.File{Name: file.Name, Text: decoded}) {
				return
			}
		}
	}
}

// findHeader tries each code page and separator for a row that names both columns.
func findHeader(file *text.File, columns Columns) (layout, []Fault) {
	var likeliest record
	best := 0
	for decoded := range decodings(file) {
		for candidate := range layouts(decoded) {
			row := candidate.header
			times, levels := row.find(columns.Time), row.find(columns.Level)
			if times != nil && levels != nil && !isTitle(row, columns) {
				candidate.time, candidate.level = times[0], levels[0]
				return candidate, slices.Concat(row.duplicateFaults(times), row.duplicateFaults(levels))
			}
			if score := row.likeness(len(times)+len(levels) > 0); score > best && candidate.separator != ' ' {
				likeliest, best = row, score
			}
		}
	}
	return layout{}, missingColumns(file, likeliest, columns)
}

// layouts yields each row that could be the header, under each separator, with no columns chosen yet.
func layouts(file *text.File) iter.Seq[layout] {
	return func(yield func(layout) bool) {
		for _, separator := range []byte(separators) {
			skip := 0
			for row := range records(file, separator) {
				skip++
				// A title may mention both names, so a header parted by spaces must start the file.
				if skip > maxPreamble+1 || separator == ' ' && skip > 1 {
					break
				}
				if !yield(layout{file: file, separator: separator, header: row, skip: skip}) {
					return
				}
			}
		}
	}
}

// isTitle reports whether a row is a comment, though it may mention the names of the columns.
func isTitle(row record, columns Columns) bool {
	first := row[0].value
	return strings.HasPrefix(first, "# ") && key(first) != key(columns.Time) && key(first) != key(columns.Level)
}

// key ignores case, spacing, and the # that some programs put before a header.
func key(name string) string {
	gap := func(r rune) bool { return unicode.IsSpace(r) || r == '_' || r == '-' }
	return strings.Join(strings.FieldsFunc(text.Fold(strings.TrimPrefix(name, "#")), gap), "")
}

// find returns the columns that have exactly this name or, failing that, nearly.
func (r record) find(name string) []int {
	var exact, loose []int
	wanted := key(name)
	for i, c := range r {
		if c.value == name {
			exact = append(exact, i)
		} else if c.value != "" && key(c.value) == wanted {
			loose = append(loose, i)
		}
	}
	if exact != nil {
		return exact
	}
	return loose
}

func (r record) duplicateFaults(found []int) []Fault {
	if len(found) < 2 {
		return nil
	}
	c := r[found[1]]
	message := fmt.Sprintf("columns %d and %d are both named %s", found[0]+1, found[1]+1, text.Quote(c.value))
	return []Fault{faultAt(c, message, "rename one of them")}
}

func (r record) names() (names []string) {
	for _, c := range r {
		if c.value != "" {
			names = append(names, c.value)
		}
	}
	return names
}

// likeness is how much a row looks like the header, for want of one that names both columns.
func (r record) likeness(namesOne bool) int {
	words := 0
	for _, name := range r.names() {
		if first, _ := utf8.DecodeRuneInString(name); unicode.IsLetter(first) {
			words++
		}
	}
	if namesOne {
		return words + maxColumns
	}
	return words
}

func missingColumns(file *text.File, header record, columns Columns) (faults []Fault) {
	if header == nil {
		hint := fmt.Sprintf("add a first row that names the columns %s and %s",
			text.Quote(columns.Time), text.Quote(columns.Level))
		return []Fault{inField("file", file.Name+" has no header row", hint)}
	}
	require := func(field, name string) {
		if header.find(name) != nil && !isTitle(header, columns) {
			return
		}
		line, _ := header[0].at.Position()
		hint := fmt.Sprintf("line %d has %s", line, text.JoinQuoted(header.names(), "and"))
		if nearest, ok := text.Nearest(name, header.names()); ok {
			hint = fmt.Sprintf("did you mean %s?", text.Quote(nearest))
		} else if !utf8.ValidString(file.Text) {
			hint += "; if that looks garbled, save the file as UTF-8"
		}
		faults = append(faults, inField(field, fmt.Sprintf("%s has no column %s", file.Name, text.Quote(name)), hint))
	}
	require("time", columns.Time)
	require("column", columns.Level)
	return faults
}
