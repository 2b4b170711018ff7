//go:build unix

package bench

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

// shared is the folder, kept beside the repository, with the acceptance files and some peers.
var shared = cmp.Or(os.Getenv("SHARED"), "../../../shared")

// onCPU makes the time of a job its CPU time, which is what the peer reports.
func onCPU(job func() usage) func() usage {
	return func() usage {
		used := job()
		used.seconds = used.cpuSeconds
		return used
	}
}

// ipopt returns a job that yields the CPU time of CasADi's set-up and IPOPT's solve, without Python's imports.
func ipopt(b *testing.B, python, script, problem string) func() usage {
	return func() usage {
		process := exec.Command(python, script, "solve", problem)
		process.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
		output, err := process.Output()
		check(b, err)
		var found struct {
			Status string  `json:"status"`
			Setup  float64 `json:"setup_cpu"`
			Solve  float64 `json:"solve_cpu"`
		}
		check(b, json.Unmarshal(bytes.TrimSpace(output), &found))
		if found.Status != "Solve_Succeeded" {
			b.Fatalf("IPOPT ended with %s", found.Status)
		}
		return usage{seconds: found.Setup + found.Solve}
	}
}

// BenchmarkAgainstIPOPT needs the suite of problems and its peer, which are kept beside the repository.
func BenchmarkAgainstIPOPT(b *testing.B) {
	// Where the peer takes under slowPeer seconds, starting a process is much of the time.
	const slowPeer, slowTarget, quickTarget = 1, 1.0 / 3, 1
	script := filepath.Join(shared, "peer", "casadi_suite.py")
	problems, err := filepath.Glob(filepath.Join(shared, "acceptance", "solver", "*.cue"))
	check(b, err)
	if _, err := os.Stat(script); err != nil || len(problems) == 0 {
		b.Skip("this needs peer/casadi_suite.py and acceptance/solver; set SHARED to the folder that has them")
	}
	python := pythonWith("casadi, numpy", os.Getenv("CASADI_PYTHON"))
	if python == "" {
		b.Skip("the peer needs Python with CasADi (on conda-forge, casadi); set CASADI_PYTHON or PYTHON to choose one")
	}
	c := build(b)
	for _, path := range problems {
		name := strings.TrimSuffix(filepath.Base(path), ".cue")
		b.Run(name, func(b *testing.B) {
			c.b = b
			// Each file's claim makes the run fail if its cost is above IPOPT's.
			used := quickest(onCPU(c.cold(1, path)), ipopt(b, python, script, name))
			ours, theirs := used[0].seconds, used[1].seconds
			target := slowTarget
			if theirs <= slowPeer {
				target = quickTarget
			}
			report(b, ours, theirs, "s", target)
		})
	}
}

// hospitals asks for the least effort that keeps each region under its capacity, while people travel between them.
const hospitals = `
import "list"
_all: list.Range(0, _regions, 1)
models: hospitals: {
	groups: region: _regions
	parameters: {
		"M[region, region']": [for i in _all {[for j in _all {[if i == j {0.42 + mod(3*i, 7) / 100}, (1 + mod(i*i+3*j, 5)) / 100 / _regions][0]}]}]
		"seed[region]": [for i in _all {(1 + mod(5*i, 9)) / 10000}]
		"capacity[region]": [for i in _all {(12 + mod(7*i, 8)) / 10000}]
	}
	states: {"S[region]": "1 - seed[region]", "I[region]": "seed[region]", "H[region]": 0}
	controls: "u[region]": {min: 0, max: 0.8}
	flows: [
		{from: "S[region]", to: "I[region]", rate: "(1 - u[region]) * S[region] * sum(region', M[region, region'] * I[region'])"},
		{from: "I[region]", to: "H[region]", rate: "0.004 * I[region]"},
		{from: "I[region]", rate: "0.196 * I[region]"},
		{from: "H[region]", rate: "0.1 * H[region]"},
	]
	metrics: {effort: integral: "sum(region, u[region]^2)", "beds[region]": peak: "H[region]"}
}
experiments: e: {model: "hospitals", time: horizon: 180, optimize: {minimize: "effort", limits: "beds[region]": max: "capacity[region]"}}
`

func BenchmarkSolverOnTwoCores(b *testing.B) {
	if runtime.NumCPU() < 2 {
		b.Skip("this needs two cores")
	}
	for _, regions := range []int{24, 40} {
		b.Run(fmt.Sprint(regions, "-regions"), func(b *testing.B) { solveOnTwoCores(b, regions) })
	}
}

func solveOnTwoCores(b *testing.B, regions int) {
	const speedUp = 1.5
	c, path := build(b), project(b, hospitals+"_regions: _size\n", regions)
	var first map[string]string
	on := func(cores int) func() usage {
		return func() usage {
			dir := b.TempDir()
			used := c.runIn(dir, cores, path)
			written := filesIn(b, dir)
			if first == nil {
				first = written
			}
			if !maps.Equal(written, first) {
				b.Fatalf("the outputs or the cache of a run on %d cores differ from the first run's", cores)
			}
			return used
		}
	}
	used := quickest(on(1), on(2))
	report(b, used[1].seconds, used[0].seconds, "s", 1/speedUp)
}

// filesIn returns the content of every file under dir, by relative path.
func filesIn(b *testing.B, dir string) map[string]string {
	files := map[string]string{}
	check(b, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(content)
		return err
	}))
	return files
}

func BenchmarkSolverWithTenTimesTheSteps(b *testing.B) {
	const source, steps, target = hospitals + "_regions: 5\nexperiments: e: time: step: 180 / _size\n", 1800, 15
	c := build(b)
	used := quickest(onCPU(c.cold(1, project(b, source, steps))), onCPU(c.cold(1, project(b, source, steps/10))))
	report(b, used[0].seconds, used[1].seconds, "s", target)
}
