//go:build unix

package runner_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/cordon-sim/cordon/runner"
)

// standIn runs a job's tasks before it answers.
const standIn = `
while case $1 in --array=*) last=${1#*-*-*-} ;; --*) ;; *) false ;; esac; do shift; done
n=0
while [ $n -le "$last" ]; do
	SLURM_ARRAY_TASK_ID=$n /bin/sh "$@"
	n=$((n + 1))
done
echo 7
`

func TestFitsAndReviewsGoThroughAStandInForSlurm(t *testing.T) {
	program, err := os.Executable()
	dir := t.TempDir()
	for name, body := range map[string]string{"sbatch": standIn, "squeue": "", "scancel": "", "scontrol": "exit 1"} {
		err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), []byte("#!/bin/sh\n"+body), 0o777))
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", dir)
	for _, experiments := range []string{afterAFit, reviewedBasin} {
		testExecutorOn(t, experiments, func(o *runner.Options) { o.Slurm = &runner.Slurm{Worker: []string{program, workerArgument}} })
	}
}
