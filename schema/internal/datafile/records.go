package datafile

import (
	"iter"
	"strings"
	"unicode"

	"github.com/cordon-sim/cordon/schema/internal/text"
)

// A cell is the trimmed content of one field, and where it is written.
type cell struct {
	value string
	at    text.Span
}

// A record is one row of a file. Reading past its end gives empty cells.
type record []cell

func (r record) get(i int) cell {
	if i < len(r) {
		return r[i]
	}
	last := r[len(r)-1].at
	return cell{at: text.Span{File: last.File, Offset: last.Offset + last.Length}}
}

// records splits file into rows. With ' ' as the separator, any run of spaces is one.
//
// encoding/csv will not do: it either refuses a stray quote or lets one swallow the rest
// of the file unnoticed, and it cannot trim spaces around quotes without trimming tabs.
func records(file *text.File, separator byte) iter.Seq[record] {
	return func(yield func(record) bool) {
		var row record
		s := file.Text
		for i := 0; i <= len(s); i++ {
			i = skipSpaces(s, i)
			value, end := field(s, i, separator)
			at := text.Span{File: file, Offset: i, Length: len(strings.TrimRight(s[i:end], " "))}
			row = append(row, cell{value: trim(value), at: at})
			i = end
			if end == len(s) || s[end] == '\n' || len(row) == maxColumns {
				if !yield(row) {
					return
				}
				row = nil
				i += lineLength(s[end:])
			}
		}
	}
}

// maxColumns is as many as a spreadsheet has. It bounds the memory that one row takes.
const maxColumns = 16384

func lineLength(s string) int {
	if n := strings.IndexByte(s, '\n'); n >= 0 {
		return n
	}
	return len(s)
}

func skipSpaces(s string, i int) int {
	for i < len(s) && s[i] == ' ' {
		i++
	}
	return i
}

// field reads the field at start, and returns the index of what ends it.
// A quote that does not enclose the whole field is ordinary text.
func field(s string, start int, separator byte) (value string, end int) {
	ends := func(i int) bool { return i == len(s) || s[i] == separator || s[i] == '\n' }
	if closing := closingQuote(s, start); closing >= 0 {
		end = closing + 1
		if separator != ' ' {
			end = skipSpaces(s, end)
		}
		if ends(end) {
			return strings.ReplaceAll(s[start+1:closing], `""`, `"`), end
		}
	}
	end = start
	for !ends(end) {
		end++
	}
	return s[start:end], end
}

func closingQuote(s string, start int) int {
	if !strings.HasPrefix(s[start:], `"`) {
		return -1
	}
	for i := start + 1; i < len(s); i++ {
		if s[i] == '"' {
			if !strings.HasPrefix(s[i:], `""`) {
				return i
			}
			i++
		}
	}
	return -1
}

// trim also drops invisible characters, and the marks by which spreadsheets keep a number as text.
func trim(s string) string {
	invisible := func(r rune) bool { return unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r) }
	s = strings.TrimFunc(s, invisible)
	if strings.HasPrefix(s, `="`) {
		return strings.Trim(s[1:], `"`)
	}
	return strings.Trim(s, "'")
}
