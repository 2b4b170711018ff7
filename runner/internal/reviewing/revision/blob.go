package revision

import (
	"bytes"
	"io"
	"io/fs"
)

// maxHeldBlob is the size up to which a file is read at once, which spares it a git process of its own.
const maxHeldBlob = 1 << 20

// lfsPointer begins the small file that Git LFS commits in place of the data.
const lfsPointer = "version https://git-lfs.github.com/spec/"

// openBlob is called with the tree locked.
func (t *Tree) openBlob(e entry) (fs.File, error) {
	size, err := t.sizes.size(e.hash)
	if err != nil {
		return nil, err
	}
	if size > maxHeldBlob {
		return t.stream(info{e, size})
	}
	data, err := t.contents.read(e.hash)
	if bytes.HasPrefix(data, []byte(lfsPointer)) {
		err = errLFS
	}
	return &file{bytes.NewReader(data), info{e, size}}, err
}

// A stream is a large file. It has its own git process, so that other files can be read meanwhile.
type stream struct {
	info   info
	git    *objectReader
	unread int64
}

func (t *Tree) stream(blob info) (fs.File, error) {
	git, err := startReader(t.streaming, t.top, "--batch")
	if err != nil {
		return nil, err
	}
	size, err := git.size(blob.hash)
	if err != nil {
		git.stop()
		return nil, err
	}
	return &stream{info: blob, git: git, unread: size}, nil
}

func (s *stream) Stat() (fs.FileInfo, error) { return s.info, nil }

// Read gives io.EOF only after the last byte, so that a failure of git never passes for a short file.
func (s *stream) Read(buffer []byte) (int, error) {
	if s.git.ended != nil {
		return 0, &fs.PathError{Op: "read", Path: s.info.name, Err: s.git.ended}
	}
	if s.unread == 0 {
		return 0, io.EOF
	}
	n, err := s.git.answers.Read(buffer[:min(int64(len(buffer)), s.unread)])
	s.unread -= int64(n)
	if err != nil {
		return n, &fs.PathError{Op: "read", Path: s.info.name, Err: s.git.fail(err)}
	}
	return n, nil
}

func (s *stream) Close() error {
	s.git.stop()
	return nil
}
