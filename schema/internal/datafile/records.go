package datafile

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

// split appends the fields of the first row of s, and returns the index of what ends it.
// With ' ' as the separator, any run of spaces is one. unclosed says that more text might close a quote.
//
// encoding/csv will not do: it either refuses a stray quote or lets one swallow the rest
// of the file unnoticed, and it cannot trim spaces around quotes without trimming tabs.
func split(fields []field, s string, separator byte) (_ []field, end int, unclosed bool) {
	for start := 0; ; start = end + 1 {
		start = skipSpaces(s, start)
		f := field{offset: int32(start)}
		if start < len(s) && s[start] == '"' {
			closing := closingQuote(s, start)
			unclosed = unclosed || closing < 0
			end, f.quoted = endAfterQuote(s, closing, separator)
			f.raw = s[start:max(start, closing+1)]
		}
		if !f.quoted {
			end = plainEnd(s, start, separator)
			f.raw = s[start:end]
		}
		// One field past the limit is enough to report it.
		if len(fields) < maxColumns || len(fields) == maxColumns && f.raw != "" {
			fields = append(fields, f)
		}
		if end == len(s) || s[end] == '\n' {
			return fields, end, unclosed
		}
	}
}

func plainEnd(s string, i int, separator byte) int {
	for i < len(s) && s[i] != separator && s[i] != '\n' {
		i++
	}
	return i
}

// endAfterQuote is not ok for a quote that does not enclose the whole field, which is ordinary text.
func endAfterQuote(s string, closing int, separator byte) (end int, ok bool) {
	end = closing + 1
	if separator != ' ' {
		end = skipSpaces(s, end)
	}
	return end, closing >= 0 && (end == len(s) || s[end] == separator || s[end] == '\n')
}

func skipSpaces(s string, i int) int {
	for i < len(s) && s[i] == ' ' {
		i++
	}
	return i
}

func closingQuote(s string, start int) int {
	for i := start + 1; ; i += len(`""`) {
		next := strings.IndexByte(s[i:], '"')
		if next < 0 {
			return -1
		}
		i += next
		if !strings.HasPrefix(s[i:], `""`) {
			return i
		}
	}
}

var errNotText = errors.New("it is not text")

// A splitter cuts a stream of text into rows, and holds little more than one of them.
type splitter struct {
	source io.Reader
	buffer []byte
	// ahead is the text that has been read and not yet split.
	ahead string
	ended bool
	// lines counts those above ahead.
	lines int
	row   row
}

// next reads a row, or returns io.EOF.
func (s *splitter) next() error {
	r := &s.row
	for {
		if s.ended && s.ahead == "" {
			return io.EOF
		}
		fields, end, unclosed := split(r.fields[:0], s.ahead, r.separator)
		r.fields = fields
		// A quote that stays open for longer than any row is a stray one.
		complete := s.ended || end < len(s.ahead) && (!unclosed || len(s.ahead) > maxRowBytes)
		switch {
		case end > maxRowBytes:
			return fmt.Errorf("line %d is longer than the limit of %d MiB", s.lines+1, maxRowBytes>>20)
		case len(fields) > maxColumns:
			return fmt.Errorf("line %d has more than the limit of %d columns", s.lines+1, maxColumns)
		case complete:
			r.text = s.ahead[:end]
			r.line = s.lines + 1
			r.kept = nil
			s.lines += strings.Count(r.text, "\n") + 1
			s.ahead = s.ahead[min(end+1, len(s.ahead)):]
			return nil
		}
		if err := s.readMore(); err != nil {
			return err
		}
	}
}

// readMore at least doubles the text ahead, so that a long row is split only a few times.
func (s *splitter) readMore() error {
	const chunkBytes = 64 << 10
	if size := max(chunkBytes, len(s.ahead)); size != len(s.buffer) {
		s.buffer = make([]byte, size)
	}
	// io.ReadFull would not tell the end of the text from a compressed file that is cut short.
	filled := 0
	for filled < len(s.buffer) && !s.ended {
		n, err := s.source.Read(s.buffer[filled:])
		filled += n
		s.ended = err == io.EOF
		if err != nil && !s.ended {
			return err
		}
	}
	s.ahead += string(s.buffer[:filled])
	if strings.IndexByte(s.ahead, 0) >= 0 {
		return errNotText
	}
	if s.ended {
		s.ahead = strings.TrimSuffix(s.ahead, "\x1a") // DOS programs end a file with Ctrl-Z
	}
	return nil
}
