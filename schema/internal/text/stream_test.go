package text

import (
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestAStreamDecodesAsAWholeFileDoes(t *testing.T) {
	long := strings.Repeat("é,1\r\n\r\r\nx\r", 200)
	for _, data := range []string{"", "\r", "a\r\r", "\ufeff\ufeffa\r\nb", "\xff\xfea\x00\r\x00\n\x00\xe9\x00", "a\x00,\x00b\x00", "caf\xe9\r\n", long} {
		for _, source := range []io.Reader{strings.NewReader(data), iotest.OneByteReader(strings.NewReader(data))} {
			if err := iotest.TestReader(NewReader(source), []byte(Decode([]byte(data)))); err != nil {
				t.Errorf("%.20q: %.200v", data, err)
			}
		}
	}
}

func TestAnErrorIsNotLostToALookAhead(t *testing.T) {
	if _, err := io.ReadAll(NewReader(iotest.TimeoutReader(strings.NewReader("a,b")))); err != iotest.ErrTimeout {
		t.Errorf("got %v", err)
	}
}
