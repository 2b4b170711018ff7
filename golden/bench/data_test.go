//go:build unix

package bench

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

// oneRegion follows one of the regions, whose level is always a half.
const oneRegion = `
experiments: e: {
	model: "sir"
	time: {start: "2020-01-01", horizon: 999}
	simulate: s: u: {file: "regions.csv", time: "date", column: "level", where: region: "Region 7"}
	expect: "the levels are those of the region": {value: "effort", near: 999 * 0.5 * 0.5 / 2, within: 1e-6}
}
`

// regionalProject writes a table of 1,000 days, with 200 MB for 2,400 regions.
func regionalProject(b *testing.B, regions int) (folder string) {
	folder = b.TempDir()
	check(b, os.WriteFile(filepath.Join(folder, "p.cue"), []byte(oneRegion), 0o600))
	file, err := os.Create(filepath.Join(folder, "regions.csv"))
	check(b, err)
	table := bufio.NewWriter(file)
	random := rand.New(rand.NewPCG(1, 1))
	_, _ = fmt.Fprintln(table, "date,code,region,country,cases,deaths,tests,incidence,positive,level") // Flush has any error
	for day := range 1000 {
		date := time.Date(2020, time.January, 1+day, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		for region := range regions {
			level := random.Float64()
			if region == 7 {
				level = 0.5
			}
			_, _ = fmt.Fprintf(table, "%s,%05d,Region %d,\"Arden, North\",%d,%d,%d,%.3f,%.5f,%.4f\n", date, region, region,
				random.IntN(1e5), random.IntN(1e3), random.IntN(1e7), 1e3*random.Float64(), random.Float64(), level)
		}
	}
	check(b, table.Flush())
	check(b, file.Close())
	return folder
}

// pandas returns a job that yields the time of read_csv alone.
func pandas(b *testing.B, table string) func() usage {
	const script = "import sys, time, pandas; t = time.perf_counter(); pandas.read_csv(sys.argv[1]); print(time.perf_counter() - t)"
	pythons := []string{os.Getenv("PYTHON"), "python3", "/usr/bin/python3"}
	i := slices.IndexFunc(pythons, func(python string) bool { return exec.Command(python, "-c", "import pandas").Run() == nil })
	if i < 0 {
		b.Skip("the peer needs Python with pandas (on Debian, python3-pandas); set PYTHON to choose one")
	}
	return func() (used usage) {
		output, err := exec.Command(pythons[i], "-c", script, table).Output()
		check(b, err)
		_, err = fmt.Sscan(string(output), &used.seconds)
		check(b, err)
		return used
	}
}

func BenchmarkLargeTable(b *testing.B) {
	c := build(b)
	large := regionalProject(b, 2400)
	b.Run("pandas", func(b *testing.B) {
		c.b = b
		used := quickest(c.cold(1, large), pandas(b, filepath.Join(large, "regions.csv")))
		report(b, used[0].seconds, used[1].seconds, "s", 1)
	})
	b.Run("memory", func(b *testing.B) {
		c.b = b
		used := quickest(c.cold(1, regionalProject(b, 4*2400)), c.cold(1, large))
		report(b, used[0].megabytes, used[1].megabytes, "MB", 1.1)
	})
}
