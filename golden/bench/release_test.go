//go:build unix

package bench

import (
	"os/exec"
	"path/filepath"
	"testing"
)

// firstRelease cuts every step alike, and knows no breaks.
const firstRelease = "0bc63103d075848038dc176b07873799632b494f"

func buildRelease(b *testing.B) command {
	source := b.TempDir()
	archive := filepath.Join(source, "release.tar")
	if exec.Command("git", "-C", "../..", "archive", "-o", archive, firstRelease).Run() != nil {
		b.Skip("this needs a clone that has the first release")
	}
	check(b, exec.Command("tar", "-xf", archive, "-C", source).Run())
	return buildFrom(b, source)
}

func BenchmarkIntegrator(b *testing.B) {
	ours, theirs := build(b), buildRelease(b)
	for _, row := range []struct {
		name string
		most float64
	}{{"smooth_study", 1.15}, {"smooth_optimum", 1.15}, {"hard_days", 0.5}, {"lockdown", 0}} {
		paths := []string{"testdata/rk4.cue", "--only", row.name}
		used := quickest(ours.cold(1, paths...), theirs.cold(1, paths...))
		b.Run(row.name, func(b *testing.B) { report(b, used[0].seconds, used[1].seconds, "s", row.most) })
	}
}

func BenchmarkRobustCap(b *testing.B) {
	ours, theirs := build(b), buildRelease(b)
	for _, name := range []string{"narrow", "wide"} {
		paths := []string{"testdata/robust.cue", "--only", name}
		used := quickest(ours.cold(1, paths...), theirs.cold(1, paths...))
		b.Run(name, func(b *testing.B) { report(b, used[0].seconds, used[1].seconds, "s", 0) })
	}
}
