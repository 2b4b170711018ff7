package revision

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

func git(ctx context.Context, dir string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir, cmd.WaitDelay = dir, time.Second
	// A hook sets these for its own folder, but the paths choose the repository.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(setting string) bool {
		return strings.HasPrefix(setting, "GIT_DIR=") || strings.HasPrefix(setting, "GIT_WORK_TREE=")
	})
	return cmd
}

// output returns the one line that a git command prints.
func output(ctx context.Context, dir string, args ...string) (string, error) {
	var complaint bytes.Buffer
	cmd := git(ctx, dir, args...)
	cmd.Stderr = &complaint
	line, err := cmd.Output()
	if err != nil {
		return "", gitError(err, &complaint)
	}
	return strings.TrimSuffix(string(line), "\n"), nil
}

// gitError wraps nothing, so that no failure of git passes for a missing file.
func gitError(err error, complaint *bytes.Buffer) error {
	if text := strings.TrimSpace(complaint.String()); text != "" {
		return fmt.Errorf("git: %s", text)
	}
	return fmt.Errorf("git: %v", err)
}

// objectReader is a running "git cat-file". It is only ever sent hashes, so file
// names need no quoting.
type objectReader struct {
	ctx       context.Context
	cmd       *exec.Cmd
	requests  io.WriteCloser
	pipe      io.Closer
	answers   *bufio.Reader
	complaint bytes.Buffer
	ended     error
}

func startReader(ctx context.Context, dir, mode string) (*objectReader, error) {
	// Below this threshold git holds a packed file whole.
	threshold := fmt.Sprint("core.bigFileThreshold=", maxHeldBlob)
	r := &objectReader{ctx: ctx, cmd: git(ctx, dir, "-c", threshold, "cat-file", mode)}
	r.cmd.Stderr = &r.complaint
	answers, err := r.cmd.StdoutPipe()
	if err == nil {
		r.requests, err = r.cmd.StdinPipe()
	}
	if err == nil {
		err = r.cmd.Start()
	}
	if err != nil {
		return nil, r.explain(err)
	}
	r.pipe = answers
	r.answers = bufio.NewReader(answers)
	return r, nil
}

// size asks for an object, and reads the first line of the answer.
func (r *objectReader) size(hash string) (size int64, err error) {
	if r.ended != nil {
		return 0, r.ended
	}
	var line, kind string
	_, err = io.WriteString(r.requests, hash+"\n")
	if err == nil {
		line, err = r.answers.ReadString('\n')
	}
	if err != nil {
		return 0, r.fail(err)
	}
	if _, err := fmt.Sscan(line, new(string), &kind, &size); err != nil || size < 0 {
		return 0, fmt.Errorf(`the repository lacks the object %s: fetch it, or run "git fsck"`, hash)
	}
	return size, nil
}

func (r *objectReader) read(hash string) ([]byte, error) {
	size, err := r.size(hash)
	if err != nil {
		return nil, err
	}
	data := make([]byte, size+1) // a newline follows
	if _, err := io.ReadFull(r.answers, data); err != nil {
		return nil, r.fail(err)
	}
	return data[:size], nil
}

func (r *objectReader) fail(err error) error {
	r.stop()
	r.ended = r.explain(err)
	return r.ended
}

func (r *objectReader) explain(err error) error {
	if r.ctx.Err() != nil {
		return r.ctx.Err()
	}
	return gitError(err, &r.complaint)
}

func (r *objectReader) stop() {
	if r.ended == nil {
		r.ended = fs.ErrClosed
		_ = r.requests.Close()
		_ = r.pipe.Close() // git may be in the middle of an answer
		_ = r.cmd.Wait()   // each answer was checked as it came
	}
}
