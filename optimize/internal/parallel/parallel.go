// Package parallel shares tasks among goroutines.
package parallel

import (
	"fmt"
	"sync"
	"sync/atomic"
)

// Share does some tasks, which no worker's number may change. A panic reaches the caller.
func Share(workers, tasks int, do func(worker, task int)) {
	var next atomic.Int64
	work := func(worker int) {
		for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
			do(worker, task)
		}
	}
	var group sync.WaitGroup
	var crash atomic.Value
	for worker := 1; worker < min(workers, tasks); worker++ {
		group.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					crash.Store(fmt.Sprint(cause))
				}
			}()
			work(worker)
		})
	}
	work(0)
	group.Wait()
	if cause := crash.Load(); cause != nil {
		panic(cause)
	}
}
