// Package hist counts values into bins with any edges, at the speed of package fbs.
//
// Values need not be sorted, and none is dropped: each lands in a bin, under the bins, over them, or
// among the NaNs. Bins are [a, b) by default. With [fbs.WithClosedEnds] the counts are numpy.histogram's,
// with [fbs.WithRightClosed] the bins are Prometheus's, and [fbs.WithClamp] moves what is under and over
// into the end bins.
//
// For Prometheus, the first bucket is [Histogram.Under], and the +Inf bucket is [Histogram.Over] plus
// [Histogram.NaN]. Put a 0 before positive bounds and add [fbs.WithClosedEnds], so that zeros land in the first bin.
// [Histogram.Quantile] then spreads the first bucket from 0, as histogram_quantile does.
//
// A Histogram is not safe for concurrent use. To share the work, give each goroutine a
// [Histogram.Fork], which reuses the index, and [Histogram.Merge] them at the end. Request handlers that
// count one value each can share an [Atomic]. A [Grid] counts points with several coordinates.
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

	// The tally has a slot for under, for each bin, for over and for NaN. So a value's slot is its answer plus one.
	tally
	// nanAnswer is the index's answer for NaN, which it shares with the largest values.
	nanAnswer int
}

// New returns an empty histogram over at least two edges. The options and errors are those of [fbs.New].
//
// With [fbs.AllowEmpty] there may be one edge or none, and so no bins. One edge separates [Histogram.Under] from
// [Histogram.Over]. With none, Over counts every value but NaN.
func New[T fbs.Float](edges []T, opts ...fbs.Option) (*Histogram[T], error) {
	ix, err := newIndex(edges, opts)
	if err != nil {
		return nil, fmt.Errorf("hist: %w", err)
	}
	return newHistogram(ix), nil
}

// newIndex is fbs.New, but it asks for two edges unless the options allow fewer.
func newIndex[T fbs.Float](edges []T, opts []fbs.Option) (*fbs.Index[T], error) {
	ix, err := fbs.New(edges, opts...)
	if len(edges) >= 2 {
		return ix, err
	}
	tooFew := fmt.Errorf("%w: got %d, and a bin needs 2; AllowEmpty permits fewer, without closed ends or a clamp", fbs.ErrTooFewEdges, len(edges))
	_, ifEmpty := fbs.New[T](nil, opts...) // This tells whether the options allow so few, even if the one edge is invalid.
	switch {
	case !errors.Is(ifEmpty, fbs.ErrTooFewEdges):
		return ix, err
	case err == nil || errors.Is(err, fbs.ErrTooFewEdges):
		return nil, tooFew
	}
	return nil, fmt.Errorf("%w; %w", tooFew, err)
}

func newHistogram[T fbs.Float](ix *fbs.Index[T]) *Histogram[T] {
	return &Histogram[T]{ix, newTally(ix.Len() + 2), ix.Search(floats.NaN[T]())}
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
	return newHistogram(h.index)
}

// slotOf returns the slot that counts z.
func slotOf[T fbs.Float](ix *fbs.Index[T], z T) int {
	if number.IsNaN(z) {
		return ix.Len() + 1
	}
	return ix.Search(z) + 1
}

// Add counts z.
func (h *Histogram[T]) Add(z T) {
	// Inlining this into the caller gains 1.35×.
	hot.InlineVoid(func() {
		if h.check(); number.IsNumber(z) && !h.nearlyFull {
			h.counts[h.index.Search(z)+1]++
		} else {
			h.AddN(z, 1)
		}
	})
}

// AddN counts z n times, in one step. A count that would pass 2^64-1 stays there.
func (h *Histogram[T]) AddN(z T, n uint64) {
	h.check()
	h.add(slotOf(h.index, z), n)
}

// AddBatch counts each of zs.
func (h *Histogram[T]) AddBatch(zs []T) {
	if h.check(); h.nearlyFull {
		for _, z := range zs {
			h.AddN(z, 1)
		}
		return
	}
	if _, ok := job.Run(h.index, kernel.Job{Kind: kernel.Count, Out: mem.Bytes(h.counts), NaNAnswer: h.nanAnswer}, zs); ok {
		return
	}
	var buffer [job.Block]int32
	// NaNs are first counted with the largest values. Only a block that adds to that count is searched for them.
	withNaNs := &h.counts[h.nanAnswer+1]
	for block := range slices.Chunk(zs, job.Block) {
		before := *withNaNs
		countEach(h.counts, h.index.SearchBatch(buffer[:], block))
		if *withNaNs != before {
			nans := countNaNs(block)
			*withNaNs -= nans
			h.counts[len(h.counts)-1] += nans
		}
	}
}

// countEach adds one to the slot of each answer. Four at a time hide the cost of the loop.
func countEach(counts []uint64, intervals []int32) {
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

// weigh adds each weight to the slot of its value.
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

// Counts returns a new slice with the count of each bin. There is a bin between every two edges.
func (h *Histogram[T]) Counts() []float64 {
	h.check()
	bins := make([]float64, max(h.index.Len()-1, 0))
	for i := range bins {
		bins[i] = h.count(i + 1)
	}
	return bins
}

// Edges returns a copy of the edges.
func (h *Histogram[T]) Edges() []T {
	h.check()
	return edgesOf(h.index)
}

func edgesOf[T fbs.Float](ix *fbs.Index[T]) []T {
	edges := make([]T, ix.Len())
	for i := range edges {
		edges[i] = ix.Edge(i)
	}
	return edges
}

// Under returns the count of values below the bins. Without edges, it is 0.
func (h *Histogram[T]) Under() float64 {
	if h.check(); h.index.Len() == 0 {
		return 0
	}
	return h.count(0)
}

// Over returns the count of values above the bins. Without edges, those are all values but NaN.
func (h *Histogram[T]) Over() float64 {
	h.check()
	return h.count(h.index.Len())
}

// NaN returns the count of NaNs.
func (h *Histogram[T]) NaN() float64 {
	h.check()
	return h.count(h.index.Len() + 1)
}

// Reset sets all counts to zero.
func (h *Histogram[T]) Reset() {
	h.check()
	h.reset()
}
