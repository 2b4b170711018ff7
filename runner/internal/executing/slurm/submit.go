package slurm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// script gets every path as an argument, so that nothing needs quoting. It opens
// the log itself, since not every path can be spelled in sbatch's --output.
const script = `#!/bin/sh
task="$1/$SLURM_ARRAY_TASK_ID"
shift
exec "$@" "$task.items" >>"$task.log" 2>&1
`

type array struct {
	name    string // unique, to cancel by if sbatch never tells the id
	id      string
	cluster string // if sbatch named one
	tasks   []*task
}

type task struct {
	id      string
	logPath string
	left    []int  // its items, less those known to be done
	state   string // as squeue last gave it
}

var (
	errTooMany = errors.New("the cluster limits job arrays")

	tooMany    = regexp.MustCompile(`Invalid job array specification|MaxSubmitJob|GrpSubmitJob|job submit limit`)
	submitted  = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?$`)
	arraySizes = regexp.MustCompile(`(?:MaxArraySize|max_array_tasks)\s*=\s*([1-9]\d*)`)
)

// arrayLimit needs no answer: an array that is refused as too large is halved.
func arrayLimit(ctx context.Context) int {
	limit := math.MaxInt
	config, _ := command(ctx, "scontrol", "show", "config")
	for _, match := range arraySizes.FindAllStringSubmatch(config, -1) {
		if size, err := strconv.Atoi(match[1]); err == nil {
			limit = min(limit, size)
		}
	}
	return limit
}

func (r *run) submit(ctx context.Context, tasks [][]int) (*array, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	a := &array{name: fmt.Sprintf("cordon-%016x", rand.Uint64())}
	dir := filepath.Join(r.Dir, a.name)
	if err := r.prepare(a, dir, tasks); err != nil {
		return nil, fmt.Errorf("cannot write the Slurm job's files: %w", err)
	}
	answer, err := command(ctx, "sbatch", r.arguments(a, dir)...)
	match := submitted.FindStringSubmatch(answer)
	if match == nil {
		if err != nil && tooMany.MatchString(err.Error()) {
			return nil, fmt.Errorf("%w, and refused even one task: %w", errTooMany, err)
		}
		r.cancel(ctx, a) // the job may have arrived even though the answer did not
		if err == nil {
			return nil, fmt.Errorf("sbatch gave no job id, but %q", answer)
		}
		return nil, fmt.Errorf("the job was refused by Slurm; check the partition, account, time and memory: %w", err)
	}
	a.id, a.cluster = match[1], match[2]
	count := 0
	for n, t := range a.tasks {
		t.id = a.id + "_" + strconv.Itoa(n)
		count += len(t.left)
		for _, i := range t.left {
			r.items[i].last = t
		}
	}
	r.log(fmt.Sprintf("submitted Slurm job %s (steps: %d, tasks: %d)", a.id, count, len(tasks)))
	return a, nil
}

func (r *run) prepare(a *array, dir string, tasks [][]int) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for n, items := range tasks {
		ids := make([]string, len(items))
		for k, i := range items {
			ids[k] = r.Items[i]
		}
		base := filepath.Join(dir, strconv.Itoa(n))
		if err := writeItems(base+".items", ids); err != nil {
			return err
		}
		a.tasks = append(a.tasks, &task{logPath: base + ".log", left: items})
	}
	return os.WriteFile(filepath.Join(dir, "task.sh"), []byte(script), 0o666)
}

func (r *run) arguments(a *array, dir string) []string {
	args := []string{"--no-requeue"} // a retry from here leaves out what is done
	for _, option := range [][2]string{
		{"partition", r.Partition}, {"account", r.Account}, {"time", r.Time}, {"mem", r.Memory},
	} {
		if option[1] != "" {
			args = append(args, "--"+option[0]+"="+option[1])
		}
	}
	if r.CPUs > 0 {
		args = append(args, "--cpus-per-task="+strconv.Itoa(r.CPUs))
	}
	// Slurm adds its own last words, such as a time limit, to the log. A backslash
	// in the pattern would turn off %a.
	log := filepath.Join(strings.ReplaceAll(dir, "%", "%%"), "%a.log")
	if strings.Contains(dir, `\`) {
		log = os.DevNull
	}
	args = append(args,
		"--parsable", "--job-name="+a.name, "--array=0-"+strconv.Itoa(len(a.tasks)-1),
		"--output="+log, "--error="+log, "--open-mode=append", filepath.Join(dir, "task.sh"), dir)
	return append(args, r.Command...)
}
