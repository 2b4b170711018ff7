//go:build unix

package bench

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"
)

// A command is a freshly built cordon.
type command struct {
	b      *testing.B
	binary string
}

func build(b *testing.B) command { return buildFrom(b, "../..") }

func buildFrom(b *testing.B, source string) command {
	c := command{b, filepath.Join(b.TempDir(), "cordon")}
	if output, err := exec.Command("go", "build", "-C", source, "-o", c.binary, "./cmd/cordon").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	return c
}

type usage struct{ seconds, cpuSeconds, megabytes float64 }

// runIn times a whole process, with its output and its cache in dir.
func (c command) runIn(dir string, cores int, paths ...string) usage {
	args := append([]string{"run", "--out", filepath.Join(dir, "out"), "--cache", filepath.Join(dir, "cache"), "--jobs", strconv.Itoa(cores)}, paths...)
	process := exec.Command(c.binary, args...)
	process.Env = append(os.Environ(), fmt.Sprint("GOMAXPROCS=", cores))
	began := time.Now()
	if output, err := process.CombinedOutput(); err != nil {
		c.b.Fatalf("%v\n%s", err, output)
	}
	state := process.ProcessState
	used := usage{
		seconds:    time.Since(began).Seconds(),
		cpuSeconds: (state.UserTime() + state.SystemTime()).Seconds(),
		megabytes:  float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1e3,
	}
	if runtime.GOOS == "darwin" {
		used.megabytes /= 1e3
	}
	return used
}

// cold returns a job that runs from an empty cache.
func (c command) cold(cores int, paths ...string) func() usage {
	return func() usage { return c.runIn(c.b.TempDir(), cores, paths...) }
}

// quickest runs the jobs in turn, three times over, so that a slow spell of the machine meets them all.
func quickest(jobs ...func() usage) []usage {
	best := make([]usage, len(jobs))
	for round := range 3 {
		for i, job := range jobs {
			if used := job(); round == 0 || used.seconds < best[i].seconds {
				best[i] = used
			}
		}
	}
	return best
}

// pythonWith returns the first interpreter that can import some modules, or "". It tries the preferred ones first.
func pythonWith(modules string, preferred ...string) string {
	for _, python := range slices.Concat(preferred, []string{os.Getenv("PYTHON"), "python3", "/usr/bin/python3"}) {
		if exec.Command(python, "-c", "import "+modules).Run() == nil {
			return python
		}
	}
	return ""
}

// peer returns a job that yields the solve time which SciPy reports for the frontier problems.
func peer(b *testing.B) func() usage {
	python := pythonWith("numba, scipy")
	if python == "" {
		b.Skip("the peer needs Python with SciPy and Numba (on Debian, python3-scipy and python3-numba); set PYTHON to choose one")
	}
	return func() (used usage) {
		var summary bytes.Buffer
		process := exec.Command(python, "testdata/scipy_frontier.py")
		process.Stderr = &summary
		check(b, process.Run())
		_, err := fmt.Sscanf(summary.String(), "756 problems in %f s", &used.seconds)
		check(b, err)
		return used
	}
}

const paper = "../../experiments/paper"

var frontier = []string{"testdata/sidare.cue", "testdata/frontier.cue"}

func BenchmarkAgainstSciPy(b *testing.B) {
	c := build(b)
	// The frontier's claims make the run fail if any cost is above the lowest known.
	used := quickest(peer(b), c.cold(1, frontier...), c.cold(2, paper))
	theirs, ours, whole := used[0].seconds, used[1], used[2]
	b.Run("frontier", func(b *testing.B) { report(b, ours.seconds, theirs, "s", 0.1) })
	b.Run("paper", func(b *testing.B) { report(b, whole.seconds, theirs, "s", 1) })
}

func BenchmarkPaper(b *testing.B) {
	c, dir := build(b), b.TempDir()
	c.runIn(dir, 2, paper)
	used := quickest(func() usage { return c.runIn(dir, 2, paper) }, c.cold(2, paper), c.cold(1, paper))
	again, two, one := used[0], used[1], used[2]
	b.Run("again", func(b *testing.B) { report(b, again.seconds, two.seconds, "s", 0.1) })
	b.Run("two-cores", func(b *testing.B) { report(b, two.seconds, one.seconds, "s", 1/1.7) })
	b.Run("memory", func(b *testing.B) { report(b, two.megabytes, 500, "MB", 1) })
}
