package quick

import (
	"errors"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/search"
)

const (
	maxKeys    = math.MaxUint16 // what a start can count
	startBytes = 2

	// The most cells. Six a key part gaps that vary fivefold, even where a shift wastes half of them,
	// and the spare ones let a dozen buckets span many powers of two.
	cellsAKey, spareCells = 6, 96

	tinyCells = 48 // with so few, a smaller table is not worth another pass

	mapSteps = 6 // add, clamp, subtract, shift, and subtract one
)

var errCrowded = errors.New("would need edges that do not crowd its cells")

// Plan plans the table with the fewest compares that fits the budget.
func Plan[T floats.Float](r *search.Request[T]) (search.Plan[T], error) {
	n, maxWidth := len(r.Keys.At), inlineWidth // beyond it, a large index's own table is as quick
	if r.Machine.Lean {
		maxWidth = n
	}
	t, ok := Fit(r, min(int64(cellsAKey*n+spareCells), r.Budget/startBytes), maxWidth)
	if !ok {
		return search.Plan[T]{}, errCrowded
	}
	size := floats.Size[T]()
	work := r.Machine.Work().Steps(mapSteps).Load(t.Bytes()).Node(int(t.width)*size, int64(len(t.keys)*size))
	return search.Plan[T]{Table: &t, Bytes: t.Bytes(), Work: work, Inlined: t.width <= inlineWidth}, nil
}

// Fit returns a table, not yet built, of at most maxCells cells with at most maxWidth keys each, if there is one.
func Fit[T floats.Float](r *search.Request[T], maxCells int64, maxWidth int) (best Table[T], ok bool) {
	keys := r.Keys.At
	if len(r.Edges) > maxKeys || maxCells < 4 { // two for the keys, and the two ends
		return best, false
	}
	first, last := r.Inner.First, r.Inner.Last // the end cells take the outer keys
	geometric := T(0)
	if first < floats.MinNormal[T]() { // move the first key up to the gap after it
		geometric = keys[min(r.Keys.Passed(first), len(keys)-1)] - 2*first
	}
	_, exponent := math.Frexp(float64(last - first))
	equal := T(math.Ldexp(1, exponent+1)) + (last-first)/2 - first // the sums then lie within one power of two

	for _, offset := range [...]T{geometric, equal} {
		if !floats.IsFinite(offset) {
			offset = 0
		}
		m := narrowest(offset, first, last, maxCells)
		if width := m.crowd(keys, maxWidth); width <= maxWidth {
			best, ok = Table[T]{cellMap: m, keys: r.Edges[:r.Keys.Above+1], width: int32(width), passed: r.Keys.Base + 1}, true
			if maxWidth = widest(width) / 2; maxWidth == 0 { // the next must be quicker
				break
			}
		}
	}
	for ok && r.Machine.Lean && best.cells() > tinyCells { // widen the cells while that adds no compare
		m := cut(best.offset, first, last, best.shift+1)
		width := m.crowd(keys, widest(int(best.width)))
		if width > widest(int(best.width)) {
			break
		}
		best.cellMap, best.width = m, int32(width)
	}
	if ok {
		best.width = int32(min(widest(int(best.width)), len(keys)))
	}
	return best, ok
}

// widest returns the most keys that take no longer to compare than width does.
func widest(width int) int { return 1 << bits.Len(uint(width-1)) }

// narrowest returns the narrowest cells of which there are at most maxCells.
func narrowest[T floats.Float](offset, first, last T, maxCells int64) cellMap[T] {
	m := cut(offset, first, last, uint8(64-8*floats.Size[T]())) // a cell for each float
	for m.cells() > maxCells {
		m = cut(offset, first, last, m.shift+uint8(max(bits.Len64(uint64(m.cells()/maxCells))-1, 1)))
	}
	return m
}

// cut returns cells of 1<<shift, from the one before first to the one after last.
func cut[T floats.Float](offset, first, last T, shift uint8) cellMap[T] {
	// Sums below the normal floats share a cell, so it does not matter if subnormals are switched off.
	least, most := floats.Signed(floats.MinNormal[T]()), floats.Signed(floats.Inf[T]())
	from, to := max(floats.Signed(first+offset), least), max(floats.Signed(last+offset), least)
	m := cellMap[T]{offset, max((from>>shift-1)<<shift, least), most, shift}
	if to>>shift < most>>shift {
		m.high = (to>>shift + 1) << shift
	}
	return m
}

// crowd returns the most keys in a cell. It gives up past limit.
func (m cellMap[T]) crowd(keys []T, limit int) int {
	most, run, previous := 0, 0, uint64(0)
	for _, key := range keys {
		cell := m.cell(floats.Signed(key + m.offset))
		run = run&-hot.Bit[int](cell == previous) + 1
		if most, previous = max(most, run), cell; most > limit {
			break
		}
	}
	return most
}

// Bytes returns what Build allocates.
func (t *Table[T]) Bytes() int64 { return startBytes * t.cells() }
