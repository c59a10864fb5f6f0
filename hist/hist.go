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

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// A Histogram holds a count for each interval between its edges. Only [New] and [Histogram.UnmarshalJSON]
// make one: the other methods of a zero Histogram fail if they can, and otherwise panic.
type Histogram[T fbs.Float] struct {
	front *index.Floats[T] // of the index of its only axis
	table table
}

// New returns an empty histogram over at least two edges. The options and errors are those of [fbs.New].
//
// With [fbs.AllowEmpty] there may be one edge or none, and so no bins. One edge separates [Histogram.Under] from
// [Histogram.Over]. With none, Over counts every value but NaN.
func New[T fbs.Float](edges []T, opts ...fbs.Option) (*Histogram[T], error) {
	t, err := histogramOver(job.BuilderOf[T](), mem.Untype(edges), opts)
	return histogramOf[T](t), err
}

// histogramOver returns the empty table of a Histogram. It asks for two edges unless the options allow fewer.
func histogramOver(build job.Builder, edges mem.Untyped, opts []fbs.Option) (table, error) {
	ix, err := build.New(edges, opts...)
	if edges.Len() < 2 {
		tooFew := fmt.Errorf("%w: got %d, and a bin needs 2; AllowEmpty permits fewer, without closed ends or a clamp", fbs.ErrTooFewEdges, edges.Len())
		_, ifEmpty := build.New(job.Narrow(nil, build.Key), opts...) // This tells whether the options allow so few, even if the one edge is invalid.
		switch {
		case !errors.Is(ifEmpty, fbs.ErrTooFewEdges):
		case err == nil || errors.Is(err, fbs.ErrTooFewEdges):
			err = tooFew
		default:
			err = fmt.Errorf("%w; %w", tooFew, err)
		}
	}
	if err != nil {
		return table{}, fmt.Errorf("hist: %w", err)
	}
	return tableOver(ix), nil
}

// histogramOf returns the Histogram that has a table, or nil for the zero table.
//
// The methods' helpers in this package are not inlined, since each copy would be compiled in every package that sees the type.
//
//go:noinline
func histogramOf[T fbs.Float](t table) *Histogram[T] {
	if t.axes == nil {
		return nil
	}
	return &Histogram[T]{index.FloatsOf[T](t.axes[0].index), t}
}

// tableOf returns the table of h, or nil if New did not build it.
//
//go:noinline
func tableOf[T fbs.Float](h *Histogram[T]) *table {
	if h == nil || h.front == nil {
		return nil
	}
	return &h.table
}

const notBuilt = "a Histogram that New did not build"

// built is tableOf for a method that has no error to return.
//
//go:noinline
func built[T fbs.Float](h *Histogram[T]) *table {
	if h == nil || h.front == nil {
		panic("hist: use of " + notBuilt)
	}
	return &h.table
}

// Fork returns an empty histogram that shares h's index. It is safe to call while h is in use.
func (h *Histogram[T]) Fork() *Histogram[T] { return histogramOf[T](built(h).fork()) }

// Add counts z.
func (h *Histogram[T]) Add(z T) {
	// Inlining this into the caller gains 1.35×.
	hot.InlineVoid(func() {
		if h != nil && h.front != nil && z >= z && !h.table.nearlyFull { //nolint:gocritic,staticcheck // number.IsNumber, spelled out: see package hot
			h.table.counts[index.SearchFloat(h.front, z)+1]++
		} else {
			h.AddN(z, 1)
		}
	})
}

// AddN counts z n times, in one step. A count that would pass 2^64-1 stays there.
func (h *Histogram[T]) AddN(z T, n uint64) { built(h).addPoint(mem.Untype([]T{z}), n) }

// AddBatch counts each of zs.
func (h *Histogram[T]) AddBatch(zs []T) { built(h).addValues(mem.Untype(zs)) }

// AddWeighted adds weights[k] to the count of zs[k]. It panics, with h unchanged, if the lengths differ.
func (h *Histogram[T]) AddWeighted(zs []T, weights []float64) {
	built(h).weighValues(mem.Untype(zs), weights)
}

// Counts returns a new slice with the count of each bin. There is a bin between every two edges.
func (h *Histogram[T]) Counts() []float64 { return built(h).inBins() }

// Edges returns a copy of the edges.
func (h *Histogram[T]) Edges() []T { return edgesOf[T](built(h).axes[0].index) }

func edgesOf[T fbs.Float](ix *index.Core) []T {
	edges := make([]T, ix.Len)
	for i := range edges {
		edges[i] = number.FromBits[T](ix.Edge(i))
	}
	return edges
}

// Under returns the count of values below the bins. Without edges, it is 0.
func (h *Histogram[T]) Under() float64 {
	if built(h).axes[0].index.Len == 0 {
		return 0
	}
	return h.table.count(0)
}

// Over returns the count of values above the bins. Without edges, those are all values but NaN.
func (h *Histogram[T]) Over() float64 { return built(h).countFromEnd(2) }

// NaN returns the count of NaNs.
func (h *Histogram[T]) NaN() float64 { return built(h).countFromEnd(1) }

// Reset sets all counts to zero.
func (h *Histogram[T]) Reset() { built(h).reset() }
