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
	// MinShare is the fewest queries that repay waking a thread for them.
	MinShare = 1 << 17
	// chunk is how many queries a worker takes at a time, so that one that starts late takes fewer.
	chunk = 1 << 14
)

// Parallel is Batch on up to workers goroutines.
func (ix *Index[T]) Parallel(dst []int32, zs []T, workers int) []int32 {
	ix.Check()
	dst = mem.Resize(dst, len(zs))
	if workers <= 0 {
		workers = math.MaxInt
	}
	if mem.InPlace("fbs: SearchParallel", dst, zs) && !mem.Same(dst, zs) {
		workers = 1 // One worker's answers would land on another's queries.
	}
	if workers = min(workers, len(zs)/MinShare); workers > 1 { // only then, since GOMAXPROCS takes a lock
		workers = min(workers, runtime.GOMAXPROCS(0))
	}
	if workers <= 1 {
		return ix.Batch(dst, zs)
	}
	s := ix.idle.Swap(nil)
	if s == nil {
		s = newShared(ix)
	}
	s.run(dst, zs, workers)
	ix.idle.Store(s)
	return dst
}

// shared is the state that the workers of one call share. The index keeps it for the next call, which
// so allocates nothing.
type shared[T number.Any] struct {
	dst     []int32
	zs      []T
	taken   atomic.Int64
	pending sync.WaitGroup
	work    func()
}

func newShared[T number.Any](ix *Index[T]) *shared[T] {
	s := new(shared[T])
	s.work = func() {
		for n := int64(len(s.zs)); ; {
			from := s.taken.Add(chunk) - chunk
			if from >= n {
				break
			}
			to := min(from+chunk, n)
			ix.Batch(s.dst[from:to], s.zs[from:to])
		}
		s.pending.Done()
	}
	return s
}

func (s *shared[T]) run(dst []int32, zs []T, workers int) {
	s.dst, s.zs = dst, zs
	s.taken.Store(0)
	s.pending.Add(workers)
	// The caller only waits, which hands its thread to the last worker. Were it to work instead, the
	// scheduler would hold that worker back for it, and other threads would sleep before taking it.
	for range workers {
		go s.work()
	}
	s.pending.Wait()
	s.dst, s.zs = nil, nil
}
