package index

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/fbs/fbs/internal/mem"
)

const (
	// MinShare is the fewest queries that repay waking a thread for them. Tests need to know it.
	MinShare = 1 << 17
	// chunk is how many queries a worker takes at a time. A worker that starts late simply takes fewer chunks.
	chunk = 1 << 14
)

// Parallel is Batch on up to that many goroutines.
func (c *Core) Parallel(dst []int32, zs mem.Untyped, goroutines int) []int32 {
	dst = mem.Resize(dst, zs.Len())
	if goroutines = usable(goroutines, mem.Untype(dst), zs); goroutines <= 1 {
		return c.Batch(dst, zs)
	}
	w := idle.Get().(*workers)
	w.core, w.dst, w.zs = c, dst, zs
	w.taken.Store(0)
	w.pending.Add(goroutines)
	// The caller does no share of the work. The scheduler reserves the goroutine that was started last for the caller's
	// thread, and other threads sleep before they steal it. By only waiting, the caller lets it run at once.
	for range goroutines {
		go w.work()
	}
	w.pending.Wait()
	w.core, w.dst, w.zs = nil, nil, mem.Untyped{}
	idle.Put(w)
	return dst
}

// usable returns how many of the goroutines that the user allows a batch can use.
func usable(goroutines int, dst, zs mem.Untyped) int {
	switch mem.CheckOverlap("fbs: SearchParallel", dst, zs); {
	case mem.Overtakes(zs, dst): // They overlap out of step, so one worker's answers would land on another's queries.
		return 1
	case goroutines <= 0:
		goroutines = math.MaxInt
	}
	if goroutines = min(goroutines, zs.Len()/MinShare); goroutines > 1 { // GOMAXPROCS takes a lock, so short batches do not ask.
		return min(goroutines, runtime.GOMAXPROCS(0))
	}
	return 1
}

// workers is the state that the goroutines of one call share.
type workers struct {
	core    *Core
	dst     []int32
	zs      mem.Untyped
	taken   atomic.Int64 // how many of the queries have been handed out
	pending sync.WaitGroup
	work    func()
}

// idle keeps the workers of earlier calls, so that the next allocates nothing.
var idle = sync.Pool{New: func() any {
	w := new(workers)
	w.work = func() {
		for from := w.taken.Add(chunk) - chunk; from < int64(len(w.dst)); from = w.taken.Add(chunk) - chunk {
			w.core.Batch(w.dst[from:], w.zs.Block(int(from), chunk))
		}
		w.pending.Done()
	}
	return w
}}
