package watchdog

import (
	"runtime"
	"testing"
	"time"
)

func TestEachLimitIsNoticed(t *testing.T) {
	for want, limits := range map[Resource]Limits{Time: {20 * time.Millisecond, 1 << 40}, Memory: {time.Hour, 1 << 20}} {
		runtime.GC()
		exceeded := make(chan Resource, 1)
		stop := Watch(limits, func(r Resource) { exceeded <- r })
		held := make([]byte, 16<<20)
		for len(exceeded) == 0 {
			held[0]++
		}
		stop()
		if got := <-exceeded; got != want {
			t.Errorf("got resource %d, want %d", got, want)
		}
	}
}

func TestWaitingIsNotWork(t *testing.T) {
	const limit = 200 * time.Millisecond
	stop := Watch(Limits{limit, 1 << 40}, func(Resource) { t.Error("a process that only waits is refused") })
	time.Sleep(limit + 5*interval)
	stop()
	stop()
}

func TestExcusedWorkDoesNotCount(t *testing.T) {
	runtime.GC()
	exceeded := make(chan Resource, 1)
	defer Watch(Limits{time.Hour, 16 << 20}, func(r Resource) { exceeded <- r })()
	before := counted()
	done := Excuse()
	held := make([]byte, 32<<20)
	for began := processorTime(); processorTime()-began < 5*interval; {
		held[0]++
	}
	if during := counted(); during != counted() || during.memory-before.memory > 1<<20 {
		t.Errorf("counted %v before the work, and %v during it", before, during)
	}
	done()
	time.Sleep(3 * interval)
	if len(exceeded) > 0 {
		t.Fatal("memory that was excused is counted afterwards")
	}
	more := make([]byte, 32<<20)
	if got := <-exceeded; got != Memory {
		t.Errorf("got resource %d", got)
	}
	runtime.KeepAlive([][]byte{held, more})
}
