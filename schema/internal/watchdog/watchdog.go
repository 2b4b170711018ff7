// Package watchdog notices when work that cannot be interrupted uses too much time or memory.
package watchdog

import (
	"runtime/metrics"
	"sync"
	"time"
)

// Limits are counted from the call to Watch.
type Limits struct {
	// Time must pass both on the processor, which a busy machine does not
	// inflate, and on the clock, which many cores do not.
	Time time.Duration
	// Memory is in bytes of heap and stack.
	Memory uint64
}

// A Resource is what ran out.
type Resource int

// The resources that are watched.
const (
	Time Resource = iota
	Memory
)

// A shorter interval catches growth nearer to the limit, and takes more time from the work.
const interval = 10 * time.Millisecond

// Watch calls exceeded at most once, and never after stop has returned.
func Watch(limits Limits, exceeded func(Resource)) (stop func()) {
	began := counted()
	done := make(chan struct{})
	var watching sync.WaitGroup
	watching.Go(func() {
		ticker := time.NewTicker(interval)
		defer ticker.Stop()
		for {
			select {
			case <-done:
				return
			case <-ticker.C:
			}
			switch spent := counted().minus(began); {
			case spent.memory > int64(limits.Memory):
				exceeded(Memory)
				return
			case min(spent.clock, spent.processor) > limits.Time:
				exceeded(Time)
				return
			}
		}
	})
	return sync.OnceFunc(func() {
		close(done)
		watching.Wait()
	})
}

func memoryInUse() uint64 {
	samples := []metrics.Sample{
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/memory/classes/heap/stacks:bytes"},
	}
	metrics.Read(samples)
	return samples[0].Value.Uint64() + samples[1].Value.Uint64()
}
