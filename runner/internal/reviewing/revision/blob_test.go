package revision

import (
	"crypto/sha256"
	"errors"
	"io"
	"io/fs"
	"runtime"
	"strings"
	"testing"
)

func TestLargeFilesAreStreamed(t *testing.T) {
	enterRepository(t)
	large := strings.Repeat("0,0.125\n", 3<<20)
	want := sha256.Sum256([]byte(large))
	commit(t, map[string]string{"large": large, "small": "s"})
	tree := open(t, "HEAD", ".")
	begin := func() fs.File {
		file, err := tree.Open("large")
		must(t, err)
		t.Cleanup(func() { must(t, file.Close()) })
		return file
	}

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	file := begin()
	unfinished := begin()
	expect(t, tree, "small", "s")
	sum := sha256.New()
	_, err := io.Copy(sum, file)
	must(t, err)
	runtime.ReadMemStats(&after)
	if string(sum.Sum(nil)) != string(want[:]) {
		t.Error("the content differs")
	}
	if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20 {
		t.Errorf("reading took %d bytes", used)
	}

	must(t, unfinished.Close())
	if _, err := unfinished.Read(make([]byte, 1)); !errors.Is(err, fs.ErrClosed) {
		t.Error(err)
	}
	cut := begin()
	must(t, tree.Close())
	if _, err := io.Copy(io.Discard, cut); err == nil {
		t.Error("a file that was cut short seems whole")
	}
}
