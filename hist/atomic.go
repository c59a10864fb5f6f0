package hist

import (
	"errors"
	"math"
	"sync/atomic"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/number"
)

// An Atomic is a histogram that any number of goroutines may add to at once, without a lock.
// Make one with [NewAtomic], and read it with [Atomic.Snapshot]. The methods of a zero Atomic fail if they can,
// and otherwise panic.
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

const atomicNotBuilt = "an Atomic that NewAtomic did not build"

func (a *Atomic[T]) check() {
	if a == nil || a.index == nil {
		panic("hist: use of " + atomicNotBuilt)
	}
}

// Fork returns an empty Atomic that shares a's index: one for each set of labels, for instance.
func (a *Atomic[T]) Fork() *Atomic[T] {
	a.check()
	return &Atomic[T]{a.index, make([]atomicSlot, a.index.Len()+2)}
}

// Add counts z. It takes no lock and allocates nothing.
func (a *Atomic[T]) Add(z T) {
	if a.check(); number.IsNaN(z) {
		a.slots[len(a.slots)-1].add(0)
		return
	}
	a.slots[a.index.Search(z)+1].add(floats.Rounded(float64(z)))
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
	a.check()
	h = over(a.index)
	for i := range a.slots {
		sum += math.Float64frombits(a.slots[i].sum.Load())
		h.counts[i] = a.slots[i].count.Load()
	}
	return h, sum
}

// MarshalJSON writes the Histogram of a [Atomic.Snapshot]. That format has no sum: store it beside the snapshot if you need it.
func (a Atomic[T]) MarshalJSON() ([]byte, error) {
	if a.index == nil {
		return nil, errors.New("hist: cannot write " + atomicNotBuilt)
	}
	h, _ := a.Snapshot()
	return h.MarshalJSON()
}

// UnmarshalJSON always fails, since the JSON has no sum to go with its counts. Read it into a [Histogram].
func (a *Atomic[T]) UnmarshalJSON([]byte) error {
	return errors.New("hist: cannot read JSON into an Atomic, which only NewAtomic makes: read it into a Histogram")
}
