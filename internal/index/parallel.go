package index

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

const (
	// MinShare is the fewest queries that repay waking a thread for them. Tests need to know it.
	MinShare = 1 << 17
	// chunk is how many queries a worker takes at a time. A worker that starts late simply takes fewer chunks.
	chunk = 1 << 14
)

// Parallel is Batch on up to that many goroutines.
func (ix *Index[T]) Parallel(dst []int32, zs []T, goroutines int) []int32 {
	ix.Check()
	dst = mem.Resize(dst, len(zs))
	mem.CheckOverlap("fbs: SearchParallel", dst, zs)
	switch {
	case mem.Overlap(dst, zs) && !mem.Same(dst, zs): // One worker's answers would land on another's queries.
		goroutines = 1
	case goroutines <= 0:
		goroutines = math.MaxInt
	}
	if goroutines = min(goroutines, len(zs)/MinShare); goroutines > 1 { // GOMAXPROCS takes a lock, so short batches do not ask.
		goroutines = min(goroutines, runtime.GOMAXPROCS(0))
	}
	if goroutines <= 1 {
		return ix.Batch(dst, zs)
	}
	w := ix.idleWorkers.Swap(nil)
	if w == nil {
		w = newWorkers(ix)
	}
	w.run(dst, zs, goroutines)
	ix.idleWorkers.Store(w)
	return dst
}

// workers is the state that the goroutines of one call share. The index keeps it, so that the next call allocates nothing.
type workers[T number.Any] struct {
	dst     []int32
	zs      []T
	taken   atomic.Int64 // how many of the queries have been handed out
	pending sync.WaitGroup
	work    func()
}

func newWorkers[T number.Any](ix *Index[T]) *workers[T] {
	w := new(workers[T])
	w.work = func() {
		for n := int64(len(w.zs)); ; {
			from := w.taken.Add(chunk) - chunk
			if from >= n {
				break
			}
			to := min(from+chunk, n)
			ix.Batch(w.dst[from:to], w.zs[from:to])
		}
		w.pending.Done()
	}
	return w
}

func (w *workers[T]) run(dst []int32, zs []T, goroutines int) {
	w.dst, w.zs = dst, zs
	w.taken.Store(0)
	w.pending.Add(goroutines)
	// The caller does no share of the work. The scheduler reserves the goroutine that was started last for the caller's
	// thread, and other threads sleep before they steal it. By only waiting, the caller lets it run at once.
	for range goroutines {
		go w.work()
	}
	w.pending.Wait()
	w.dst, w.zs = nil, nil
}
