// Package hist counts values into bins with any edges, at the speed of package fbs.
//
// Values need not be sorted, and none is dropped: each lands in a bin, under the bins, over them, or
// among the NaNs. Bins are [a, b) by default. With [fbs.WithClosedEnds] the counts are numpy.histogram's,
// with [fbs.WithRightClosed] the bins are Prometheus's, and [fbs.WithClamp] moves what is under and over
// into the end bins.
//
// For Prometheus, the first bucket is [Histogram.Under], and the +Inf bucket is [Histogram.Over] plus
// [Histogram.NaN]. Put a 0 before positive bounds, and [Histogram.Quantile] spreads the first bucket from 0
// as histogram_quantile does.
//
// A Histogram is not safe for concurrent use. To share the work, give each goroutine a
// [Histogram.Fork], which reuses the index, and [Histogram.Merge] them at the end. Request handlers that
// count one value each can share an [Atomic].
package hist

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// A Histogram holds a count for each interval between its edges. Only [New] and [Histogram.UnmarshalJSON]
// make one: the other methods of a zero Histogram fail if they can, and otherwise panic.
type Histogram[T fbs.Float] struct {
	index *fbs.Index[T]

	// Slots are under, each bin, over and NaN, so a search result plus one is a slot.
	// Plain counts are kept apart from weights because integers add faster.
	counts    []uint64
	weights   []float64
	nanAnswer int // where the index sends NaN, which it does not tell apart from large values
}

// New returns an empty histogram over at least two edges. The options and errors are those of [fbs.New].
func New[T fbs.Float](edges []T, opts ...fbs.Option) (*Histogram[T], error) {
	ix, err := newIndex(edges, opts)
	if err != nil {
		return nil, err
	}
	return over(ix), nil
}

func newIndex[T fbs.Float](edges []T, opts []fbs.Option) (*fbs.Index[T], error) {
	if len(edges) < 2 {
		return nil, fmt.Errorf("hist: %w: got %d, and a bin needs 2", fbs.ErrTooFewEdges, len(edges))
	}
	ix, err := fbs.New(edges, opts...)
	if err != nil {
		return nil, fmt.Errorf("hist: %w", err)
	}
	return ix, nil
}

func over[T fbs.Float](ix *fbs.Index[T]) *Histogram[T] {
	slots := ix.Len() + 2
	return &Histogram[T]{ix, make([]uint64, slots), make([]float64, slots), ix.Search(floats.NaN[T]())}
}

const notBuilt = "a Histogram that New did not build"

func (h *Histogram[T]) built() bool { return h != nil && h.index != nil }

func (h *Histogram[T]) check() {
	if h == nil || h.index == nil {
		panic("hist: use of " + notBuilt)
	}
}

// Fork returns an empty histogram that shares h's index. It is safe to call while h is in use.
func (h *Histogram[T]) Fork() *Histogram[T] {
	h.check()
	return over(h.index)
}

// Add counts z.
func (h *Histogram[T]) Add(z T) {
	hot.InlineAround(func() {
		if h.check(); number.IsNumber(z) {
			h.counts[h.index.Search(z)+1]++
		} else {
			h.counts[len(h.counts)-1]++
		}
	})
}

// AddBatch counts each of zs.
func (h *Histogram[T]) AddBatch(zs []T) {
	h.check()
	if _, ok := job.Run(h.index, kernel.Job{Kind: kernel.Count, Out: mem.Bytes(h.counts), NaNAnswer: h.nanAnswer}, zs); ok {
		return
	}
	var buffer [job.Block]int32
	suspects := &h.counts[h.nanAnswer+1]
	for block := range slices.Chunk(zs, job.Block) {
		before := *suspects
		tally(h.counts, h.index.SearchBatch(buffer[:], block))
		if *suspects != before {
			nans := countNaNs(block)
			*suspects -= nans
			h.counts[len(h.counts)-1] += nans
		}
	}
}

func tally(counts []uint64, intervals []int32) {
	for ; len(intervals) >= 4; intervals = intervals[4:] {
		counts[uint32(intervals[0]+1)]++
		counts[uint32(intervals[1]+1)]++
		counts[uint32(intervals[2]+1)]++
		counts[uint32(intervals[3]+1)]++
	}
	for _, i := range intervals {
		counts[i+1]++
	}
}

func countNaNs[T fbs.Float](zs []T) (n uint64) {
	for _, z := range zs {
		n += hot.Bit[uint64](number.IsNaN(z))
	}
	return n
}

// AddWeighted adds weights[k] to the count of zs[k]. It panics, with h unchanged, if the lengths differ.
func (h *Histogram[T]) AddWeighted(zs []T, weights []float64) {
	if h.check(); len(zs) != len(weights) {
		panic(fmt.Sprintf("hist: AddWeighted got %d values and %d weights", len(zs), len(weights)))
	}
	if _, ok := job.Run(h.index, kernel.Job{Kind: kernel.Weigh, Out: mem.Bytes(h.weights), Data: mem.Bytes(weights)}, zs); ok {
		return
	}
	var buffer [job.Block]int32
	for block := range slices.Chunk(zs, job.Block) {
		weigh(h.weights, h.index.SearchBatch(buffer[:], block), block, weights)
		weights = weights[len(block):]
	}
}

func weigh[T fbs.Float](sums []float64, intervals []int32, zs []T, weights []float64) {
	zs, weights = zs[:len(intervals)], weights[:len(intervals)]
	for k, i := range intervals {
		if number.IsNaN(zs[k]) {
			sums[len(sums)-1] += weights[k]
		} else {
			sums[uint32(i+1)] += weights[k]
		}
	}
}

func (h *Histogram[T]) count(slot int) float64 { return float64(h.counts[slot]) + h.weights[slot] }

func (h *Histogram[T]) bins() int {
	h.check()
	return len(h.counts) - 3
}

// Counts returns a new slice with the count of each bin. There is one bin fewer than there are edges.
func (h *Histogram[T]) Counts() []float64 {
	bins := make([]float64, h.bins())
	for i := range bins {
		bins[i] = h.count(i + 1)
	}
	return bins
}

// Under returns the count of values below the first bin.
func (h *Histogram[T]) Under() float64 {
	h.check()
	return h.count(0)
}

// Over returns the count of values above the last bin.
func (h *Histogram[T]) Over() float64 { return h.count(h.bins() + 1) }

// NaN returns the count of NaNs.
func (h *Histogram[T]) NaN() float64 { return h.count(h.bins() + 2) }

// Reset sets all counts to zero.
func (h *Histogram[T]) Reset() {
	h.check()
	clear(h.counts)
	clear(h.weights)
}

// Merge adds the counts of other to h. It fails, with h unchanged, unless both have the same edges
// and put every value in the same bin, or if a count would pass 2^64.
func (h *Histogram[T]) Merge(other *Histogram[T]) error {
	if !h.built() || !other.built() {
		return errors.New("hist: cannot merge " + notBuilt)
	}
	if err := sameBins(h.index, other.index); err != nil {
		return fmt.Errorf("hist: cannot merge: %w", err)
	}
	for slot, count := range h.counts {
		if count+other.counts[slot] < count {
			return fmt.Errorf("hist: cannot merge: counts of %d and %d overflow a uint64", count, other.counts[slot])
		}
	}
	for slot := range h.counts {
		h.counts[slot] += other.counts[slot]
		h.weights[slot] += other.weights[slot]
	}
	return nil
}

func sameBins[T fbs.Float](a, b *fbs.Index[T]) error {
	if a == b {
		return nil
	}
	if a.Len() != b.Len() {
		return fmt.Errorf("one has %d edges and the other %d", a.Len(), b.Len())
	}
	probes := append(make([]T, 0, a.Len()+2), -floats.Inf[T](), floats.Inf[T]())
	for i := range a.Len() {
		if a.Edge(i) != b.Edge(i) {
			return fmt.Errorf("edges[%d] is %v in one and %v in the other", i, a.Edge(i), b.Edge(i))
		}
		probes = append(probes, a.Edge(i))
	}
	for _, z := range probes { // options show only at the edges and beyond them
		if a.Search(z) != b.Search(z) {
			return fmt.Errorf("their options differ: %v is in bin %d of one and %d of the other", z, a.Search(z), b.Search(z))
		}
	}
	return nil
}
