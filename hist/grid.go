package hist

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/job"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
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
	axes  []axis[T]
	tally // Its slots are in the order in which the last axis varies fastest.
}

type axis[T fbs.Float] struct {
	index            *fbs.Index[T]
	slots, nanAnswer int
}

// NewGrid returns an empty Grid with these edges on each axis. Each needs two edges, even with [fbs.AllowEmpty].
// The options are those of [New], and hold on all axes.
func NewGrid[T fbs.Float](axes [][]T, opts ...fbs.Option) (*Grid[T], error) {
	slots, err := gridSlots(axes)
	if err != nil {
		return nil, fmt.Errorf("hist: %w", err)
	}
	g := &Grid[T]{axes: make([]axis[T], len(axes))}
	for i, edges := range axes {
		if len(edges) < 2 {
			return nil, fmt.Errorf("hist: axis %d: %w: got %d, and a bin needs 2", i, fbs.ErrTooFewEdges, len(edges))
		}
		ix, err := fbs.New(edges, opts...)
		if err != nil {
			return nil, fmt.Errorf("hist: axis %d: %w", i, err)
		}
		g.axes[i] = axis[T]{ix, len(edges) + 2, ix.Search(floats.NaN[T]())}
	}
	g.tally = newTally(slots)
	return g, nil
}

// gridSlots returns the slots of a Grid over these axes, if it can have so many.
func gridSlots[E fbs.Float](axes [][]E) (int, error) {
	slots := 1
	for i, edges := range axes[:min(len(axes), job.MaxAxes)] {
		if len(edges)+2 > maxGridSlots/slots {
			return 0, fmt.Errorf("axis %d: %w: its %d take the grid past %d cells, with those beyond the bins", i, fbs.ErrTooManyEdges, len(edges), maxGridSlots)
		}
		slots *= len(edges) + 2
	}
	return slots, job.CheckAxes(len(axes))
}

const gridNotBuilt = "a Grid that NewGrid did not build"

func (g *Grid[T]) built() bool { return g != nil && g.axes != nil }

func (g *Grid[T]) check() {
	if g == nil || g.axes == nil {
		panic("hist: use of " + gridNotBuilt)
	}
}

// Fork returns an empty Grid that shares g's indexes. It is safe to call while g is in use.
func (g *Grid[T]) Fork() *Grid[T] {
	g.check()
	return &Grid[T]{g.axes, newTally(len(g.counts))}
}

// Add counts a point. It panics unless that has a coordinate for each axis.
func (g *Grid[T]) Add(point ...T) {
	if g.check(); len(point) != len(g.axes) {
		panic(fmt.Sprintf("hist: Add got %d coordinates for %d axes", len(point), len(g.axes)))
	}
	slot := 0
	for i, a := range g.axes {
		if slot *= a.slots; number.IsNumber(point[i]) {
			slot += a.index.Search(point[i]) + 1
		} else {
			slot += a.slots - 1
		}
	}
	g.add(slot, 1)
}

// AddBatch counts points that come as a column for each axis.
// It panics, with g unchanged, if there are not that many or their lengths differ.
func (g *Grid[T]) AddBatch(columns ...[]T) {
	g.check()
	n := job.Rows("hist: AddBatch", len(g.axes), columns)
	var buffer [gridBlock]int32
	for from := 0; from < n; from += gridBlock {
		slots := g.findSlots(buffer[:min(gridBlock, n-from)], columns, from)
		if !g.nearlyFull {
			countSlots(g.counts, slots)
			continue
		}
		for _, slot := range slots {
			g.add(int(slot), 1)
		}
	}
}

// AddWeighted adds weights[k] to the count of point k. It panics as AddBatch does, and unless each point has a weight.
func (g *Grid[T]) AddWeighted(weights []float64, columns ...[]T) {
	g.check()
	n := job.Rows("hist: AddWeighted", len(g.axes), columns)
	if n != len(weights) {
		panic(fmt.Sprintf("hist: AddWeighted got %d points and %d weights", n, len(weights)))
	}
	var buffer [gridBlock]int32
	for from := 0; from < n; from += gridBlock {
		for k, slot := range g.findSlots(buffer[:min(gridBlock, n-from)], columns, from) {
			g.weights[slot] += weights[from+k]
		}
	}
}

// gridBlock is how many points a batch takes at a time. It is all that a kernel's buffer holds, so that calls are few.
const gridBlock = 2048

// findSlots fills in the grid's slot for each point, starting at row from of the columns. It joins in one axis at a time.
func (g *Grid[T]) findSlots(slots []int32, columns [][]T, from int) []int32 {
	clear(slots)
	for i, a := range g.axes {
		zs := columns[i][from:][:len(slots)]
		done, _ := job.Run(a.index, kernel.Job{Kind: kernel.Join, Out: mem.Bytes(slots), NaNAnswer: a.nanAnswer, Slots: a.slots}, zs)
		if done < len(zs) {
			a.join(slots[done:], zs[done:])
		}
	}
	return slots
}

// join adds this axis to each point's slot, which becomes slot*a.slots plus the point's slot on this axis.
func (a axis[T]) join(slots []int32, zs []T) {
	var buffer [search.Block]int32
	for block := range slices.Chunk(zs, len(buffer)) {
		for k, i := range a.index.SearchBatch(buffer[:], block) {
			if number.IsNaN(block[k]) {
				i = int32(a.slots) - 2
			}
			slots[k] = slots[k]*int32(a.slots) + i + 1
		}
		slots = slots[len(block):]
	}
}

// countSlots adds one to each of the slots. Eight at a time hide the cost of the loop.
func countSlots(counts []uint64, slots []int32) {
	for ; len(slots) > 8; slots = slots[8:] {
		counts[uint32(slots[0])]++
		counts[uint32(slots[1])]++
		counts[uint32(slots[2])]++
		counts[uint32(slots[3])]++
		counts[uint32(slots[4])]++
		counts[uint32(slots[5])]++
		counts[uint32(slots[6])]++
		counts[uint32(slots[7])]++
	}
	for _, slot := range slots {
		counts[slot]++
	}
}

// eachSlot visits the slots in order, and says whether each is in a bin on every axis.
func (g *Grid[T]) eachSlot(visit func(slot int, inBins bool)) {
	var walk func(axes []axis[T], before int, inBins bool)
	walk = func(axes []axis[T], before int, inBins bool) {
		if len(axes) == 0 {
			visit(before, inBins)
			return
		}
		for i := range axes[0].slots {
			walk(axes[1:], before*axes[0].slots+i, inBins && 0 < i && i < axes[0].slots-2)
		}
	}
	walk(g.axes, 0, true)
}

// Counts returns a new slice with the count of each cell. The last axis varies fastest, as in NumPy.
func (g *Grid[T]) Counts() []float64 {
	g.check()
	cells := 1
	for _, a := range g.axes {
		cells *= a.slots - 3
	}
	counts := make([]float64, 0, cells)
	g.eachSlot(func(slot int, inBins bool) {
		if inBins {
			counts = append(counts, g.count(slot))
		}
	})
	return counts
}

// Outside returns the count of points that have any coordinate NaN or beyond its bins.
func (g *Grid[T]) Outside() (total float64) {
	g.check()
	g.eachSlot(func(slot int, inBins bool) {
		if !inBins {
			total += g.count(slot)
		}
	})
	return total
}

func (g *Grid[T]) axis(i int) axis[T] {
	if g.check(); i < 0 || i >= len(g.axes) {
		panic(fmt.Sprintf("hist: there is no axis %d among %d", i, len(g.axes)))
	}
	return g.axes[i]
}

// Edges returns a copy of an axis's edges. It panics if there is no such axis.
func (g *Grid[T]) Edges(axis int) []T { return edgesOf(g.axis(axis).index) }

// Project returns the Histogram that an axis's column alone would have given, whatever the other coordinates were.
// It adds weights in another order, so they may round differently. A count that would pass 2^64-1 stays there.
func (g *Grid[T]) Project(axis int) *Histogram[T] {
	a, run := g.axis(axis), 1 // So many slots in a row lie in the same slot of this axis.
	for _, later := range g.axes[axis+1:] {
		run *= later.slots
	}
	h := newHistogram(a.index)
	for start := 0; start < len(g.counts); start += run {
		target := start / run % a.slots
		for slot := start; slot < start+run; slot++ {
			h.addSlot(target, &g.tally, slot)
		}
	}
	return h
}

// Reset sets all counts to zero.
func (g *Grid[T]) Reset() {
	g.check()
	g.reset()
}

// Merge adds the counts of other to g. It fails, with g unchanged, unless each axis matches as in [Histogram.Merge].
func (g *Grid[T]) Merge(other *Grid[T]) error {
	switch {
	case !g.built() || !other.built():
		return errors.New("hist: cannot merge " + gridNotBuilt)
	case len(g.axes) != len(other.axes):
		return fmt.Errorf("hist: cannot merge: one has %d axes and the other %d", len(g.axes), len(other.axes))
	}
	for i, a := range g.axes {
		if err := sameBins(a.index, other.axes[i].index); err != nil {
			return fmt.Errorf("hist: cannot merge: axis %d: %w", i, err)
		}
	}
	return cannot("merge", g.merge(&other.tally))
}
