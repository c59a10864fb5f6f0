package quick

import (
	"errors"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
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

var errCrowded = errors.New("would need at most 65,535 edges that do not crowd its cells, and room for those")

// Plan plans the table with the fewest compares that fits the budget.
func Plan[T number.Any](r *search.Request[T]) (search.Plan[T], error) {
	n, maxWidth := len(r.Keys.At), inlineWidth // With more keys a cell, other tables are as quick.
	switch isFloat := number.IsFloat[T](); {
	case r.Requested || r.Machine.Small && isFloat: // But those would take a small index too long to plan.
		maxWidth = n
	case !isFloat && !r.Machine.Small: // Radix is as quick, and does not have to convert the query to a float.
		return search.Plan[T]{}, search.ErrTooSlow
	}
	t, ok := Fit(r, min(int64(cellsAKey*n+spareCells), r.Budget/startBytes), maxWidth)
	if !ok {
		return search.Plan[T]{}, errCrowded
	}
	size, inlined := number.Size[T](), t.width <= inlineWidth
	work := r.Machine.Work().Steps(mapSteps).Load(t.Bytes()).Node(int(t.width)*size, int64(len(t.keys)*size))
	return search.Plan[T]{Table: &t, Bytes: t.Bytes(), Work: work, Inlined: inlined, Final: inlined}, nil
}

// Fit returns a table, not yet built, of at most maxCells cells with at most maxWidth keys each, if there is one.
func Fit[T number.Any](r *search.Request[T], maxCells int64, maxWidth int) (best Table[T], ok bool) {
	keys := r.Keys.At
	if len(r.Edges) > maxKeys || maxCells < 4 { // two for the keys, and the two ends
		return best, false
	}
	first, last := r.Inner.First, r.Inner.Last // the end cells take the outer keys
	from, span := image(first), image(last)-image(first)
	geometric := 0.0
	if least, _ := sumRange[T](); (offset[T]{}).add(first) < least { // move the first key up to the gap after it
		geometric = image(keys[min(r.Keys.Passed(first), len(keys)-1)]) - 2*from
	}
	_, exponent := math.Frexp(span)
	equal := math.Ldexp(1, exponent+1) + span/2 - from // the sums then lie within one power of two

	best = Table[T]{keys: r.Edges, passed: r.Keys.Base + 1}
	for _, by := range [...]float64{geometric, equal} {
		o := newOffset[T](by)
		m := o.narrowest(first, last, maxCells)
		if width := o.crowd(m, keys, maxWidth); width <= maxWidth {
			best.offset, best.cellMap, best.width, ok = o, m, int32(width), true
			if maxWidth = widest(width) / 2; maxWidth == 0 { // the next must be quicker
				break
			}
		}
	}
	for ok && r.Machine.Small && best.cells() > tinyCells { // widen the cells while that adds no compare
		m := best.offset.cut(first, last, best.shift+1)
		width := best.offset.crowd(m, keys, widest(int(best.width)))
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

// image is what an offset is added to. It halves a uint64, for which Go's own conversion branches.
func image[T number.Any](z T) float64 {
	if number.IsUnsigned[T]() && number.Size[T]() == 8 {
		return float64(uint64(z) >> 1)
	}
	return float64(z)
}

// newOffset returns the offset nearest to x, or none if that is not finite.
func newOffset[T number.Any](x float64) (o offset[T]) {
	switch {
	case !number.IsFloat[T]():
		o.wide = x
	case floats.IsFinite(float64(T(x))):
		o.own = T(x)
	}
	return o
}

// sumRange returns the bits of the least normal sum and of +Inf.
func sumRange[T number.Any]() (least, most int64) {
	if number.IsFloat[T]() && number.Size[T]() == 4 {
		return floats.Signed(floats.MinNormal[float32]()), floats.Signed(floats.Inf[float32]())
	}
	return floats.Signed(floats.MinNormal[float64]()), floats.Signed(floats.Inf[float64]())
}

// widest returns the most keys that take no longer to compare than width does.
func widest(width int) int { return 1 << bits.Len(uint(width-1)) }

// narrowest returns the narrowest cells of which there are at most maxCells.
func (o offset[T]) narrowest(first, last T, maxCells int64) cellMap {
	m := o.cut(first, last, uint8(hot.Bit[int](number.IsFloat[T]())*(64-8*number.Size[T]()))) // a cell for each sum
	for m.cells() > maxCells {
		m = o.cut(first, last, m.shift+uint8(max(bits.Len64(uint64(m.cells()/maxCells))-1, 1)))
	}
	return m
}

// cut returns cells of 1<<shift, from the one before first to the one after last.
func (o offset[T]) cut(first, last T, shift uint8) cellMap {
	// Sums below the normal floats share a cell, so it does not matter if subnormals are switched off.
	least, most := sumRange[T]()
	from, to := max(o.add(first), least), max(o.add(last), least)
	m := cellMap{max((from>>shift-1)<<shift, least), most, shift}
	if to>>shift < most>>shift {
		m.high = (to>>shift + 1) << shift
	}
	return m
}

// crowd returns the most keys in a cell of m. It gives up past limit.
func (o offset[T]) crowd(m cellMap, keys []T, limit int) int {
	most, run, previous := 0, 0, uint64(0)
	for _, key := range keys {
		cell := cellOf(m, o.add(key))
		run = run&-hot.Bit[int](cell == previous) + 1
		if most, previous = max(most, run), cell; most > limit {
			break
		}
	}
	return most
}

// Bytes returns what Build allocates.
func (t *Table[T]) Bytes() int64 { return startBytes * t.cells() }
