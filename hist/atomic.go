package hist

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/number"
)

// An Atomic is a histogram that any number of goroutines may add to at once. An Add never waits: not for a reader,
// and not for a goroutine that was descheduled.
//
// It starts at 16 bytes a bin, and neither grows nor allocates until two Adds overlap. It then spreads its Adds over
// copies of the counts, which docs/histograms.md bounds. A count that would pass 2^64-1 stays there.
//
// Make one with [NewAtomic], and read it with [Atomic.Snapshot] or [Atomic.Drain]. The methods of a zero Atomic fail
// if they can, and otherwise panic.
type Atomic[T fbs.Float] struct {
	index  *fbs.Index[T]
	shards *shards // with the slots of a Histogram
}

// NewAtomic returns an empty Atomic. It takes what [New] takes.
func NewAtomic[T fbs.Float](edges []T, opts ...fbs.Option) (*Atomic[T], error) {
	ix, err := newIndex(edges, opts)
	if err != nil {
		return nil, fmt.Errorf("hist: %w", err)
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
	return &Atomic[T]{a.index, newShards(a.index.Len() + 2)}
}

// Add counts z.
func (a *Atomic[T]) Add(z T) {
	if a.check(); number.IsNumber(z) {
		a.shards.add(a.index.Search(z)+1, 1, floats.Rounded(float64(z)))
	} else {
		a.AddN(z, 1)
	}
}

// AddN counts z n times, in one step.
func (a *Atomic[T]) AddN(z T, n uint64) {
	if a.check(); n == 0 { // The sum would otherwise turn NaN for an infinite z.
		return
	}
	sum := 0.0
	if number.IsNumber(z) {
		sum = floats.Rounded(float64(z) * float64(n))
	}
	a.shards.add(slotOf(a.index, z), n, sum)
}

// Snapshot returns the counts so far, and the sum of the values other than NaN. Adds may go on meanwhile.
// Each one that ended before the call is in both results. One that overlaps it is in both or in neither.
// It waits only for other readers, and for the Adds that are under way at one moment during the call.
func (a *Atomic[T]) Snapshot() (h *Histogram[T], sum float64) { return a.read(false) }

// Drain is [Atomic.Snapshot], and takes what it returns out of a. Every Add is drained exactly once.
func (a *Atomic[T]) Drain() (h *Histogram[T], sum float64) { return a.read(true) }

func (a *Atomic[T]) read(drain bool) (h *Histogram[T], sum float64) {
	a.check()
	h = newHistogram(a.index)
	return h, a.shards.read(&h.tally, drain, runtime.Gosched)
}

// MarshalJSON writes the Histogram that [Atomic.Snapshot] returns.
// That format has no sum: store it beside the snapshot if you need it.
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
