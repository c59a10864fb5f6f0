package hist

import (
	"math"
	"sync/atomic"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
)

// An Atomic is a histogram that any number of goroutines may add to at once, without a lock.
// Make one with [NewAtomic], and read it with [Atomic.Snapshot].
type Atomic[T fbs.Float] struct {
	index *fbs.Index[T]
	slots []atomicSlot // as in a Histogram
}

// Each slot has a sum of its own, beside its count. An Add then takes one cache line from other cores,
// and contends only with values of nearby bins.
type atomicSlot struct {
	count atomic.Uint64
	sum   atomic.Uint64 // the bits of a float64
}

// NewAtomic returns an empty Atomic. It takes what [New] takes.
func NewAtomic[T fbs.Float](edges []T, opts ...fbs.Option) (*Atomic[T], error) {
	ix, err := newIndex(edges, opts)
	if err != nil {
		return nil, err
	}
	return (&Atomic[T]{index: ix}).Fork(), nil
}

// Fork returns an empty Atomic that shares a's index: one for each set of labels, for instance.
func (a *Atomic[T]) Fork() *Atomic[T] {
	return &Atomic[T]{a.index, make([]atomicSlot, a.index.Len()+2)}
}

// Add counts z. It takes no lock and allocates nothing.
func (a *Atomic[T]) Add(z T) {
	if floats.IsNaN(z) {
		a.slots[len(a.slots)-1].add(0)
		return
	}
	a.slots[a.index.Search(z)+1].add(float64(z))
}

func (s *atomicSlot) add(z float64) {
	s.count.Add(1)
	for {
		sum := s.sum.Load()
		if s.sum.CompareAndSwap(sum, math.Float64bits(math.Float64frombits(sum)+z)) {
			return
		}
	}
}

// Snapshot returns the counts so far, and the sum of the values other than NaN. Adds may go on meanwhile.
// Each one that ended before the call is in both results. One that overlaps it may be in either, or in neither.
func (a *Atomic[T]) Snapshot() (h *Histogram[T], sum float64) {
	h = over(a.index)
	for i := range a.slots {
		sum += math.Float64frombits(a.slots[i].sum.Load())
		h.counts[i] = a.slots[i].count.Load()
	}
	return h, sum
}
