package fbs

import (
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/fbs/fbs/internal/batch"
)

const (
	// minShare is the fewest queries that repay waking a thread for them.
	minShare = 1 << 17
	// chunk is how many queries a worker takes at a time, so that one that starts late takes fewer.
	chunk = 1 << 14
)

// SearchParallel is [Index.SearchBatch] on up to workers goroutines. If workers <= 0 it is GOMAXPROCS,
// which is also the most that it uses. A batch too short to gain stays on the calling goroutine.
func (ix *Index[T]) SearchParallel(dst []int32, zs []T, workers int) []int32 {
	ix.check()
	if workers <= 0 {
		workers = math.MaxInt
	}
	if workers = min(workers, len(zs)/minShare); workers > 1 { // only then, since GOMAXPROCS takes a lock
		workers = min(workers, runtime.GOMAXPROCS(0))
	}
	if workers <= 1 {
		return ix.SearchBatch(dst, zs)
	}
	j, ok := ix.jobs.Get().(*job[T])
	if !ok {
		j = newJob(ix)
	}
	dst = batch.Resize(dst, len(zs))
	j.run(dst, zs, workers)
	ix.jobs.Put(j)
	return dst
}

// A job is the state that the workers of one call share. It is pooled, so that calls allocate nothing.
type job[T Float] struct {
	dst     []int32
	zs      []T
	taken   atomic.Int64
	pending sync.WaitGroup
	work    func()
}

func newJob[T Float](ix *Index[T]) *job[T] {
	j := new(job[T])
	j.work = func() {
		for n := int64(len(j.zs)); ; {
			from := j.taken.Add(chunk) - chunk
			if from >= n {
				break
			}
			ix.SearchBatch(j.dst[from:], j.zs[from:min(from+chunk, n)])
		}
		j.pending.Done()
	}
	return j
}

func (j *job[T]) run(dst []int32, zs []T, workers int) {
	j.dst, j.zs = dst, zs
	j.taken.Store(0)
	j.pending.Add(workers)
	// The caller only waits, which hands its thread to the last worker. Were it to work instead, the
	// scheduler would hold that worker back for it, and other threads would sleep before taking it.
	for range workers {
		go j.work()
	}
	j.pending.Wait()
	j.dst, j.zs = nil, nil
}
