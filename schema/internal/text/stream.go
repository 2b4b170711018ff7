package text

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/transform"
)

// NewReader is [Decode] for text that is too long to hold. It leaves a final Ctrl-Z to the caller.
func NewReader(source io.Reader) io.Reader {
	const bufferBytes, mark = 64 << 10, "\ufeff"
	buffered := bufio.NewReaderSize(&stickyReader{source: source}, bufferBytes)
	head, _ := buffered.Peek(sniffBytes) // the next read meets any error again
	if wide := wideEncoding(head); wide != nil {
		decoded := transform.NewReader(buffered, wide.NewDecoder())
		buffered = bufio.NewReaderSize(&stickyReader{source: decoded}, bufferBytes)
	}
	for {
		head, _ = buffered.Peek(len(mark))
		if string(head) != mark {
			return newlineReader{buffered}
		}
		_, _ = buffered.Discard(len(mark))
	}
}

// A stickyReader repeats its first error, which a look ahead would else use up.
type stickyReader struct {
	source io.Reader
	err    error
}

func (r *stickyReader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		n, r.err = r.source.Read(p)
	}
	return n, r.err
}

// A newlineReader ends each line with "\n".
type newlineReader struct{ source *bufio.Reader }

func (r newlineReader) Read(p []byte) (n int, err error) {
	const longest = "\r\r\n"
	_, err = r.source.Peek(len(longest))
	ahead, _ := r.source.Peek(r.source.Buffered())
	// The bytes held back may begin a line ending that is not all here yet.
	end := len(ahead)
	if err == nil {
		end -= len(longest) - 1
	}
	used := 0
	for used < end && n < len(p) {
		if ahead[used] != '\r' {
			plain, _, _ := bytes.Cut(ahead[used:min(end, used+len(p)-n)], []byte("\r"))
			n += copy(p[n:], plain)
			used += len(plain)
			continue
		}
		switch {
		case bytes.HasPrefix(ahead[used:], []byte(longest)):
			used += len(longest)
		case bytes.HasPrefix(ahead[used:], []byte("\r\n")):
			used += len("\r\n")
		default:
			used++
		}
		p[n] = '\n'
		n++
	}
	_, _ = r.source.Discard(used)
	if end > 0 {
		return n, nil
	}
	return 0, err
}
