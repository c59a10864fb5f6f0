package quick

import (
	"errors"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	maxKeys    = math.MaxUint16 // what a start can count
	startBytes = 2

	// These bound the cells. Six for each key are enough for gaps drawn evenly from 1 to 5, even where rounding the width of
	// a cell to a power of two wastes some. The spare cells let a dozen buckets span many powers of two.
	cellsPerKey, spareCells = 6, 96

	// A table with this few cells is not worth another pass over the keys to shrink it.
	tinyCells = 48

	mapSteps = 6 // add, clamp at both ends, subtract, shift, and subtract one from the count
)

var errCrowded = errors.New("would need at most 65,535 edges that do not crowd its cells, and room for those")

// LeastIntegerWork returns a lower bound on what a search of integers takes.
func LeastIntegerWork(m *cost.Machine, _ int) cost.Work {
	return m.Work().Steps(mapSteps).Conversion().Load(0).Node(m.KeyBytes, 0)
}

// Plan plans the table with the fewest compares that fits the budget. A cell may have any number of keys, unless the
// search has to be inlined.
func Plan[T number.Any](r *search.Request[T]) (search.Plan[T], error) {
	n, size := len(r.Keys.At), number.Size[T]()
	toCell, maxWidth := r.Machine.Work().Steps(mapSteps), n
	if !number.IsFloat[T]() {
		toCell = toCell.Conversion()
	}
	if r.MustInline {
		maxWidth = inlineWidth
	}
	t, ok := Fit(r, min(int64(cellsPerKey*n+spareCells), r.Budget/startBytes), maxWidth)
	if !ok {
		return search.Plan[T]{}, errCrowded
	}
	work := toCell.Load(t.Bytes()).Node(int(t.width)*size, int64(len(t.keys)*size))
	return search.Plan[T]{Table: &t, Bytes: t.Bytes(), Work: work, Inlined: t.CanInline()}, nil
}

// Fit returns a table, not yet built, of at most maxCells cells with at most maxWidth keys each, if there is one.
// It tries geometric cells and then equal ones.
func Fit[T number.Any](r *search.Request[T], maxCells int64, maxWidth int) (best Table[T], ok bool) {
	const fewestCells = 4 // two for the keys, and the two at the ends
	if len(r.FromFirstEdge) > maxKeys || maxCells < fewestCells {
		return best, false
	}
	keys, first, last := r.Keys.At, r.Inner.First, r.Inner.Last // The cells at the ends take the outer keys.
	best = Table[T]{keys: r.FromFirstEdge, firstStart: r.Keys.Base + 1}
	for _, x := range [...]float64{geometricOffset(&r.Keys, first), equalOffset(first, last)} {
		m := withOffset[T](x)
		m.cutFinest(first, last, maxCells)
		if width := m.fullestCell(keys, maxWidth); width <= maxWidth {
			best.cellMap, best.width, ok = m, int32(roundUpWidth(width)), true
			if maxWidth = int(best.width) / 2; maxWidth == 0 { // The next offset has to save a compare.
				break
			}
		}
	}
	for ok && r.Machine.Frugal && best.cells() > tinyCells { // Halve the table for as long as that adds no compare.
		m := best.cellMap
		if m.cut(first, last, m.shift+1); m.fullestCell(keys, int(best.width)) > int(best.width) {
			break
		}
		best.cellMap = m
	}
	best.width = min(best.width, int32(len(keys)))
	return best, ok
}

// geometricOffset is 0 if the first key is a positive normal float. Otherwise it moves the first key to
// as far above zero as the gap after it is wide.
func geometricOffset[T number.Any](keys *search.Keys[T], first T) float64 {
	if least, _ := sumRange[T](); (offset[T]{}).add(first) >= least {
		return 0
	}
	second := keys.At[min(keys.CountAtMost(first), len(keys.At)-1)]
	return toFloat(second) - 2*toFloat(first)
}

// equalOffset moves the keys into the middle of one power of two, within which floats are equally spaced.
func equalOffset[T number.Any](first, last T) float64 {
	span := toFloat(last) - toFloat(first)
	_, exponent := math.Frexp(span)
	return math.Ldexp(1, exponent+1) + span/2 - toFloat(first)
}

// toFloat returns what an offset is added to. It halves a uint64, because Go's conversion of one takes a branch.
func toFloat[T number.Any](z T) float64 {
	if number.IsUnsigned[T]() && number.Size[T]() == 8 {
		return float64(uint64(z) >> 1)
	}
	return float64(z)
}

// withOffset returns a map that has no cells yet. An offset that is not a finite T counts as none.
func withOffset[T number.Any](x float64) (m cellMap[T]) {
	switch {
	case !number.IsFloat[T]():
		m.offset.forIntegers = x
	case floats.IsFinite(float64(T(x))):
		m.offset.forFloats = T(x)
	}
	return m
}

// sumRange returns the bits of the smallest normal sum and of +Inf.
func sumRange[T number.Any]() (least, most int64) {
	if number.IsFloat[T]() && number.Size[T]() == 4 {
		return floats.Signed(floats.MinNormal[float32]()), floats.Signed(floats.Inf[float32]())
	}
	return floats.Signed(floats.MinNormal[float64]()), floats.Signed(floats.Inf[float64]())
}

// roundUpWidth returns the next power of two, since that many keys take no longer to compare.
func roundUpWidth(width int) int { return 1 << bits.Len(uint(width-1)) }

// cutFinest gives m the narrowest cells of which there are at most maxCells.
func (m *cellMap[T]) cutFinest(first, last T, maxCells int64) {
	var finest uint8 // which gives each sum a cell
	if number.IsFloat[T]() {
		finest = uint8(64 - 8*number.Size[T]())
	}
	for m.cut(first, last, finest); m.cells() > maxCells; {
		m.cut(first, last, m.shift+uint8(max(bits.Len64(uint64(m.cells()/maxCells))-1, 1)))
	}
}

// cut gives m cells that are 1<<shift wide, from the cell before that of first to the cell after that of last.
func (m *cellMap[T]) cut(first, last T, shift uint8) {
	// Sums below the normal floats share a cell, so it does not matter if subnormals are switched off.
	least, most := sumRange[T]()
	from, to := max(m.offset.add(first), least), max(m.offset.add(last), least)
	m.low, m.high, m.shift = max((from>>shift-1)<<shift, least), most, shift
	if to>>shift < most>>shift {
		m.high = (to>>shift + 1) << shift
	}
}

// fullestCell returns the most keys that share a cell. It stops counting once that is over limit.
func (m *cellMap[T]) fullestCell(keys []T, limit int) int {
	most, inCell, previous := 0, 0, uint64(0)
	for _, key := range keys {
		cell := m.cellOfSum(m.offset.add(key))
		inCell = inCell&-hot.Bit[int](cell == previous) + 1 // The mask restarts the count in a new cell, without a branch.
		if most, previous = max(most, inCell), cell; most > limit {
			break
		}
	}
	return most
}

// Bytes returns what Build allocates.
func (t *Table[T]) Bytes() int64 { return startBytes * t.cells() }
