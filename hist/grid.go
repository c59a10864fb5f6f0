package hist

import (
	"fmt"
	"math/bits"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/mem"
)

// maxGridSlots keeps a Grid within 2 GiB, or 128 MiB where addresses have 32 bits.
const maxGridSlots = 1 << (19 + bits.UintSize/8)

// A Grid is a histogram of points with 1 to 8 coordinates. With [fbs.WithClosedEnds], its counts are numpy.histogramdd's.
//
// No point is dropped: each axis has a Histogram's slots, which are its bins and three more, and a Grid counts every
// combination of those. There may be 2^27 combinations, or 2^23 on a 32-bit architecture, and each takes 16 bytes.
//
// A Grid is not safe for concurrent use: give each goroutine a [Grid.Fork]. Only [NewGrid] and [Grid.UnmarshalJSON]
// make one. The other methods of a zero Grid fail if they can, and otherwise panic.
type Grid[T fbs.Float] struct {
	_     [0]T // Without this, a Grid of one type of float could be converted to one of another.
	table table
}

// NewGrid returns an empty Grid with these edges on each axis. Each needs two edges, even with [fbs.AllowEmpty].
// The options are those of [New], and hold on all axes.
func NewGrid[T fbs.Float](axes [][]T, opts ...fbs.Option) (*Grid[T], error) {
	untyped := make([]mem.Untyped, len(axes))
	for i, edges := range axes {
		untyped[i] = mem.Untype(edges)
	}
	t, err := gridOver(job.BuilderOf[T](), untyped, opts)
	if err != nil {
		return nil, err
	}
	return &Grid[T]{table: t}, nil
}

func gridOver(build job.Builder, axes []mem.Untyped, opts []fbs.Option) (t table, err error) {
	if _, err := gridSlots(len(axes), func(i int) int { return axes[i].Len() }); err != nil {
		return t, fmt.Errorf("hist: %w", err)
	}
	indexes := make([]*index.Core, len(axes))
	for i, edges := range axes {
		if edges.Len() < 2 {
			return t, fmt.Errorf("hist: axis %d: %w: got %d, and a bin needs 2", i, fbs.ErrTooFewEdges, edges.Len())
		}
		if indexes[i], err = build.New(edges, opts...); err != nil {
			return t, fmt.Errorf("hist: axis %d: %w", i, err)
		}
	}
	return tableOver(indexes...), nil
}

// gridSlots returns the slots of a Grid, given its number of axes and of the edges on each, if it can have so many.
func gridSlots(axes int, edges func(axis int) int) (int, error) {
	slots := 1
	for i := range min(axes, job.MaxAxes) {
		if edges(i)+2 > maxGridSlots/slots {
			return 0, fmt.Errorf("axis %d: %w: its %d take the grid past %d cells, with those beyond the bins", i, fbs.ErrTooManyEdges, edges(i), maxGridSlots)
		}
		slots *= edges(i) + 2
	}
	return slots, job.CheckAxes(axes)
}

const gridNotBuilt = "a Grid that NewGrid did not build"

// tableOfGrid and builtGrid are tableOf and built for a Grid.
//
//go:noinline
func tableOfGrid[T fbs.Float](g *Grid[T]) *table {
	if g == nil || g.table.axes == nil {
		return nil
	}
	return &g.table
}

//go:noinline
func builtGrid[T fbs.Float](g *Grid[T]) *table {
	if g == nil || g.table.axes == nil {
		panic("hist: use of " + gridNotBuilt)
	}
	return &g.table
}

// Fork returns an empty Grid that shares g's indexes. It is safe to call while g is in use.
func (g *Grid[T]) Fork() *Grid[T] { return &Grid[T]{table: builtGrid(g).fork()} }

// Add counts a point. It panics unless that has a coordinate for each axis.
func (g *Grid[T]) Add(point ...T) { builtGrid(g).addPoint(mem.Untype(point), 1) }

// AddBatch counts points that come as a column for each axis.
// It panics, with g unchanged, if there are not that many or their lengths differ.
func (g *Grid[T]) AddBatch(columns ...[]T) { builtGrid(g).addColumns(mem.Untype(columns)) }

// AddWeighted adds weights[k] to the count of point k. It panics as AddBatch does, and unless each point has a weight.
func (g *Grid[T]) AddWeighted(weights []float64, columns ...[]T) {
	builtGrid(g).weighColumns(weights, mem.Untype(columns))
}

// Counts returns a new slice with the count of each cell. The last axis varies fastest, as in NumPy.
func (g *Grid[T]) Counts() []float64 { return builtGrid(g).inBins() }

// Outside returns the count of points that have any coordinate NaN or beyond its bins.
func (g *Grid[T]) Outside() (total float64) { return builtGrid(g).outside() }

// Edges returns a copy of an axis's edges. It panics if there is no such axis.
func (g *Grid[T]) Edges(axis int) []T { return edgesOf[T](builtGrid(g).axis(axis).index) }

// Project returns the Histogram that an axis's column alone would have given, whatever the other coordinates were.
// It adds weights in another order, so they may round differently. A count that would pass 2^64-1 stays there.
func (g *Grid[T]) Project(axis int) *Histogram[T] { return histogramOf[T](builtGrid(g).project(axis)) }

// Reset sets all counts to zero.
func (g *Grid[T]) Reset() { builtGrid(g).reset() }

// Merge adds the counts of other to g. It fails, with g unchanged, unless each axis matches as in [Histogram.Merge].
func (g *Grid[T]) Merge(other *Grid[T]) error { return mergeGrids(tableOfGrid(g), tableOfGrid(other)) }
