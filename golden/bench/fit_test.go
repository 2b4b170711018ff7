//go:build unix

package bench

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const italyData = "data/dpc-covid19-ita-andamento-nazionale.csv"

// acceptance copies an acceptance file to a new folder, without the lines that start in some ways.
func acceptance(b *testing.B, name string, without ...string) (path string) {
	folder, err := filepath.Abs(filepath.Join(shared, "acceptance"))
	check(b, err)
	source, err := os.ReadFile(filepath.Join(folder, name))
	if errors.Is(err, os.ErrNotExist) {
		b.Skipf("this needs acceptance/%s; set SHARED to the folder that has it", name)
	}
	check(b, err)
	lines := strings.Split(string(source), "\n")
	for _, start := range without {
		i := slices.IndexFunc(lines, func(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), start) })
		if i < 0 {
			b.Fatalf("no line of %s starts with %s", name, start)
		}
		lines = slices.Delete(lines, i, i+1)
	}
	path = filepath.Join(b.TempDir(), name)
	check(b, os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o600))
	check(b, os.CopyFS(filepath.Join(filepath.Dir(path), "data"), os.DirFS(filepath.Join(folder, "data"))))
	return path
}

// peerFigures is what the fitting peers print.
type peerFigures struct {
	CPUSeconds   float64 `json:"cpu_seconds"`
	ESSPerSecond float64 `json:"ess_per_cpu_second"`
}

func askPeer(b *testing.B, process *exec.Cmd, environment ...string) (figures peerFigures) {
	var complaints bytes.Buffer
	process.Stderr = &complaints
	process.Env = slices.Concat(environment, os.Environ(), []string{"OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"})
	output, err := process.Output()
	if err != nil {
		b.Fatalf("%v\n%s", err, &complaints)
	}
	check(b, json.Unmarshal(output, &figures))
	return figures
}

// stanBeside returns the variables that activating Python's conda environment would set for CmdStan, if it has one.
// Conda's CmdStan links only with conda's compiler.
func stanBeside(b *testing.B, python string) (environment []string) {
	python, err := exec.LookPath(python)
	check(b, err)
	for _, tool := range [][2]string{{"CMDSTAN", "cmdstan"}, {"CXX", "*-conda-*-c++"}} {
		found, err := filepath.Glob(filepath.Join(filepath.Dir(python), tool[1]))
		check(b, err)
		if len(found) > 0 {
			environment = append(environment, tool[0]+"="+found[0])
		}
	}
	return environment
}

// leastESS reads the table of estimates that a run left in dir.
func (c command) leastESS(dir string) float64 {
	table := filepath.Join(dir, "out", "bayes", "estimates.parquet")
	output, err := exec.Command(c.binary, "show", table, "--format", "json").Output()
	check(c.b, err)
	var rows []struct {
		ESS float64 `json:"ess"`
	}
	check(c.b, json.Unmarshal(output, &rows))
	least := math.Inf(1)
	for _, row := range rows {
		least = min(least, row.ESS)
	}
	if len(rows) == 0 || least <= 0 {
		c.b.Fatalf("the estimates lack an ESS: %v", rows)
	}
	return least
}

// BenchmarkPosteriorAgainstStan compares the CPU time for a thousand effective draws of the least certain parameter.
// Cordon's is that of the whole process, with the best fit, the profiles and the report.
func BenchmarkPosteriorAgainstStan(b *testing.B) {
	const draws, target = 1000, 0.1
	// The claims that remain make the run fail if the posterior is not the known one.
	path := acceptance(b, "school.cue", "perturb:", `"the mean of R0":`, `"its spread":`)
	python := pythonWith("cmdstanpy", os.Getenv("STAN_PYTHON"))
	if python == "" {
		b.Skip("the peer needs CmdStan and cmdstanpy (both on conda-forge); set STAN_PYTHON or PYTHON to choose a Python")
	}
	c := build(b)
	ours := func() usage {
		dir := b.TempDir()
		used := c.runIn(dir, 1, path, "--only", "bayes")
		return usage{seconds: used.cpuSeconds * draws / c.leastESS(dir)}
	}
	// The peer takes the median of three seeds by itself, so Cordon runs before and after.
	before := quickest(ours)[0]
	stan := askPeer(b, exec.Command(python, "testdata/stan_fit.py", b.TempDir()), stanBeside(b, python)...)
	seconds := min(before.seconds, quickest(ours)[0].seconds)
	report(b, seconds, draws/stan.ESSPerSecond, "s", target)
	b.ReportMetric(draws/seconds, "ESS/s")
	b.ReportMetric(stan.ESSPerSecond, "ESS/s-against")
}

// BenchmarkFitAgainstSciPy gives the peer 20 starts and no profiles.
func BenchmarkFitAgainstSciPy(b *testing.B) {
	const target = 0.2
	// The claims make a run fail if the best fit, or an end of a profile interval, is not the known one.
	best, whole := acceptance(b, "italy.cue", "posterior:"), acceptance(b, "italy.cue")
	python := pythonWith("numba, scipy")
	if python == "" {
		b.Skip("the peer needs Python with SciPy and Numba; set PYTHON to choose one")
	}
	scipy := func() usage {
		data := filepath.Join(filepath.Dir(whole), italyData)
		process := exec.Command(python, "testdata/scipy_fit.py", "italy", "--numba", "--data", data)
		return usage{seconds: askPeer(b, process).CPUSeconds}
	}
	c := build(b)
	used := quickest(scipy, onCPU(c.cold(1, best)), onCPU(c.cold(1, whole)))
	b.Run("profiles", func(b *testing.B) { report(b, used[1].seconds, used[0].seconds, "s", target) })
	b.Run("posterior", func(b *testing.B) { report(b, used[2].seconds, used[0].seconds, "s", 0) })
}
