package cuefiles

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func expectData(t *testing.T, disk *Disk, name, want string) *DataFile {
	t.Helper()
	file, err := disk.OpenData(name)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := io.ReadAll(io.NewSectionReader(file, 0, file.Size())); err != nil || string(got) != want {
		t.Errorf("got %.20q and %v, want %.20q", got, err, want)
	}
	return file
}

func TestAnEditNeverGivesTwoVersionsOfADataFile(t *testing.T) {
	for _, first := range []string{"small", strings.Repeat("large", snapshotSize)} {
		name := filepath.Join(t.TempDir(), "data.csv")
		save := func(content string) {
			if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		save(first)
		disk := NewDisk(nil)
		file := expectData(t, disk, name, first)
		if err := file.Unchanged(); err != nil {
			t.Error(err)
		}
		save("edited " + first)
		if first == "small" {
			expectData(t, disk, name, first)
		} else if file.Unchanged() == nil {
			t.Error("the edit of a large file goes unnoticed")
		}
		disk.Close()
	}
}

// forwardOnly has files that can only be read from the start, as those of a git revision.
type forwardOnly struct{ fs.FS }

func (f forwardOnly) Open(name string) (fs.File, error) {
	file, err := f.FS.Open(name)
	return struct{ fs.File }{file}, err
}

func TestALargeFileThatCannotSeek(t *testing.T) {
	content := strings.Repeat("large", snapshotSize)
	disk := NewDisk(forwardOnly{fstest.MapFS{"data.csv": {Data: []byte(content)}}})
	defer disk.Close()
	expectData(t, disk, "data.csv", content)
	expectData(t, disk, "./data.csv", content)
}
