package text

import (
	"cmp"
	"strings"
	"unicode/utf8"
)

// A File is decoded text, under the name that the user knows it by.
type File struct {
	Name string
	Text string
	// LinesAbove counts the lines before Text, where that is one row or cell of a table.
	LinesAbove int
	// Column is that of a cell in a table that is not text, from 1.
	Column int
}

// A Span is Length bytes from Offset in File. A negative Offset means the file as a whole.
type Span struct {
	File           *File
	Offset, Length int
}

// Whole is the span that names a file and no line in it.
func Whole(name string) Span { return Span{File: &File{Name: name}, Offset: -1} }

// A Fault is something wrong at a Span, whose File is nil where no one file is to blame.
type Fault struct {
	Span
	Message, Hint string
}

// Position gives the line and the character at which s starts, each from 1.
func (s Span) Position() (line, column int) {
	before := s.File.Text[:s.Offset]
	start := strings.LastIndexByte(before, '\n') + 1
	line = s.File.LinesAbove + strings.Count(before, "\n") + 1
	return line, cmp.Or(s.File.Column, utf8.RuneCountInString(before[start:])+1)
}

// Line returns the line in which s starts, and the part of it that s covers.
// Of a very long line it keeps more than Underline shows, and no more.
func (s Span) Line() (line string, offset, length int) {
	const reach = 4 * (excerptWidth + 1) * utf8.UTFMax
	all := s.File.Text
	start, end := max(s.Offset-reach, 0), min(s.Offset+reach, len(all))
	start += strings.LastIndexByte(all[start:s.Offset], '\n') + 1
	if n := strings.IndexByte(all[s.Offset:end], '\n'); n >= 0 {
		end = s.Offset + n
	}
	return all[start:end], s.Offset - start, max(min(s.Length, end-s.Offset), 1)
}
