package hist

import (
	"errors"
	"runtime"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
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
	front  *index.Floats[T]
	counts sharedCounts // with the slots of a Histogram
}

// sharedCounts are a *shards. The interface keeps their atomic pointers, which are generic, out of other packages.
type sharedCounts interface {
	add(slot int, n uint64, sum float64)
	read(total *tally, drain bool, yield func()) (sum float64)
}

// newSharedCounts is not inlined, since that would show the shards to every package that sees an Atomic.
//
//go:noinline
func newSharedCounts(ix *index.Core) sharedCounts { return newShards(ix.Len + 2) }

// NewAtomic returns an empty Atomic. It takes what [New] takes.
func NewAtomic[T fbs.Float](edges []T, opts ...fbs.Option) (*Atomic[T], error) {
	h, err := New(edges, opts...)
	if err != nil {
		return nil, err
	}
	return (&Atomic[T]{front: h.front}).Fork(), nil
}

const atomicNotBuilt = "an Atomic that NewAtomic did not build"

// check panics unless NewAtomic built a.
//
//go:noinline
func check[T fbs.Float](a *Atomic[T]) {
	if a == nil || a.front == nil {
		panic("hist: use of " + atomicNotBuilt)
	}
}

// Fork returns an empty Atomic that shares a's index: one for each set of labels, for instance.
func (a *Atomic[T]) Fork() *Atomic[T] {
	check(a)
	return &Atomic[T]{a.front, newSharedCounts(index.CoreOfFloats(a.front))}
}

// Add counts z.
func (a *Atomic[T]) Add(z T) {
	if a != nil && a.front != nil && number.IsNumber(z) {
		a.counts.add(index.SearchFloat(a.front, z)+1, 1, number.Rounded(float64(z)))
	} else {
		a.AddN(z, 1)
	}
}

// AddN counts z n times, in one step.
func (a *Atomic[T]) AddN(z T, n uint64) {
	if check(a); n == 0 { // The sum would otherwise turn NaN for an infinite z.
		return
	}
	sum := 0.0
	if number.IsNumber(z) {
		sum = number.Rounded(float64(z) * float64(n))
	}
	a.counts.add(slotOf([]axis{{index: index.CoreOfFloats(a.front)}}, mem.Untype([]T{z})), n, sum)
}

// Snapshot returns the counts so far, and the sum of the values other than NaN. Adds may go on meanwhile.
// Each one that ended before the call is in both results. One that overlaps it is in both or in neither.
// It waits only for other readers, and for the Adds that are under way at one moment during the call.
func (a *Atomic[T]) Snapshot() (h *Histogram[T], sum float64) { return read(a, false) }

// Drain is [Atomic.Snapshot], and takes what it returns out of a. Every Add is drained exactly once.
func (a *Atomic[T]) Drain() (h *Histogram[T], sum float64) { return read(a, true) }

func read[T fbs.Float](a *Atomic[T], drain bool) (h *Histogram[T], sum float64) {
	check(a)
	h = histogramOf[T](tableOver(index.CoreOfFloats(a.front)))
	return h, a.counts.read(&h.table.tally, drain, runtime.Gosched)
}

// MarshalJSON writes the Histogram that [Atomic.Snapshot] returns.
// That format has no sum: store it beside the snapshot if you need it.
func (a Atomic[T]) MarshalJSON() ([]byte, error) {
	if a.front == nil {
		return nil, errors.New("hist: cannot write " + atomicNotBuilt)
	}
	h, _ := a.Snapshot()
	return h.MarshalJSON()
}

// UnmarshalJSON always fails, since the JSON has no sum to go with its counts. Read it into a [Histogram].
func (a *Atomic[T]) UnmarshalJSON([]byte) error {
	return errors.New("hist: cannot read JSON into an Atomic, which only NewAtomic makes: read it into a Histogram")
}
