package text

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var newlines = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n")

// Decode turns UTF-16 and UTF-32 into UTF-8, drops byte-order marks and ends
// lines with "\n". Other bytes pass through, so the result may not be UTF-8.
func Decode(data []byte) string {
	if wide := wideEncoding(data); wide != nil {
		if decoded, err := wide.NewDecoder().Bytes(data); err == nil {
			data = decoded
		}
	}
	s := string(data)
	for strings.HasPrefix(s, "\ufeff") {
		s = s[len("\ufeff"):]
	}
	// DOS programs end a file with Ctrl-Z.
	return newlines.Replace(strings.TrimSuffix(s, "\x1a"))
}

// sniffBytes is how much of a file shows its encoding.
const sniffBytes = 512

func wideEncoding(data []byte) encoding.Encoding {
	// Without a mark, UTF-16 shows in the zero half of each ASCII character.
	// One byte in eight must be such a zero, which leaves room for text that is mostly not ASCII.
	const oneIn = 8
	var zeros [2]int
	head := data[:min(len(data), sniffBytes)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	unmarked := func(half int) bool { return zeros[half] > len(head)/oneIn && zeros[1-half] <= zeros[half]/oneIn }
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xff\xfe")), unmarked(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte("\xfe\xff")), unmarked(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
