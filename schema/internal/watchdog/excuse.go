package watchdog

import (
	"sync"
	"time"
)

// usage is what the process has used so far.
type usage struct {
	clock, processor time.Duration
	memory           int64
}

var processBegan = time.Now()

func used() usage {
	return usage{clock: time.Since(processBegan), processor: processorTime(), memory: int64(memoryInUse())}
}

func (u usage) minus(v usage) usage {
	return usage{clock: u.clock - v.clock, processor: u.processor - v.processor, memory: u.memory - v.memory}
}

// excused is the account of the work that no watch counts. Like time and memory, it belongs to the whole process.
var excused struct {
	sync.Mutex
	running int
	// before is what counted when the running work began.
	before usage
	total  usage
}

// Excuse keeps the time and memory that are used until done is called out of every watch.
// It is for work that has limits of its own.
func Excuse() (done func()) {
	excused.Lock()
	defer excused.Unlock()
	if excused.running == 0 {
		excused.before = used().minus(excused.total)
	}
	excused.running++
	return func() {
		excused.Lock()
		defer excused.Unlock()
		excused.running--
		if excused.running == 0 {
			excused.total = used().minus(excused.before)
			excused.total.memory = max(excused.total.memory, 0)
		}
	}
}

// counted is what the process has used, apart from what is excused.
func counted() usage {
	excused.Lock()
	defer excused.Unlock()
	if excused.running > 0 {
		return excused.before
	}
	return used().minus(excused.total)
}
