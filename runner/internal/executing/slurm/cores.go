package slurm

import (
	"os"
	"runtime"
	"strconv"
)

// TaskCores is how many cores the task that runs this process may use. Not every cluster confines a task to them.
func TaskCores() int {
	// Slurm sets this anew for each job, where SLURM_CPUS_PER_TASK may be left over from the one that submitted.
	cores, err := strconv.Atoi(os.Getenv("SLURM_CPUS_ON_NODE"))
	if err != nil {
		return 1
	}
	return max(1, min(cores, runtime.GOMAXPROCS(0)))
}
