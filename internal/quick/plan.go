package quick

import (
	"errors"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/cost"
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
func Plan[T number.Any](r *search.Request[T]) (search.Plan, error) {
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
		return search.Plan{}, errCrowded
	}
	work := toCell.Load(t.Bytes()).Node(int(t.width)*size, int64(len(t.keys)*size))
	return search.Plan{Table: &t, Bytes: t.Bytes(), Work: work, Inlined: t.CanInline()}, nil
}

// Fit returns a table, not yet built, of at most maxCells cells with at most maxWidth keys each, if there is one.
// It tries geometric cells and then equal ones.
func Fit[T number.Any](r *search.Request[T], maxCells int64, maxWidth int) (best Table[T], ok bool) {
	const fewestCells = 4 // two for the keys, and the two at the ends
	if len(r.FromFirstEdge) > maxKeys || maxCells < fewestCells {
		return best, false
	}
	keys, first, last := r.Keys.At, r.Inner.First, r.Inner.Last // The cells at the ends take the outer keys.
	var bestSums sumRange
	for _, x := range [...]float64{geometricOffset(&r.Keys, first), equalOffset(toFloat(first), toFloat(last))} {
		t := Table[T]{keys: r.FromFirstEdge, firstStart: r.Keys.Base + 1}
		switch { // An offset that is not a finite T counts as none.
		case !number.IsFloat[T]():
			t.cellMap.offset = x
		case number.IsFinite(float64(T(x))):
			t.offset = T(x)
		}
		sums := sumRange{sumOf(first, t.offset, x), sumOf(last, t.offset, x), number.IsFloat[T]() && number.Size[T]() == 4}
		t.cellMap.cutFinest(sums, maxCells)
		if width := fullestCell(&t, keys, maxWidth); width <= maxWidth {
			best, bestSums, ok = t, sums, true
			best.width = 1 << bits.Len(uint(width-1))          // Up to the next power of two, more keys take no longer to compare.
			if maxWidth = int(best.width) / 2; maxWidth == 0 { // The next offset has to save a compare.
				break
			}
		}
	}
	for ok && r.Machine.Frugal && best.cellMap.cells() > tinyCells { // Halve the table for as long as that adds no compare.
		t := best
		if t.cellMap.cut(bestSums, t.cellMap.shift+1); fullestCell(&t, keys, int(best.width)) > int(best.width) {
			break
		}
		best = t
	}
	best.width = min(best.width, int32(len(keys)))
	return best, ok
}

// geometricOffset is 0 if the first key is a positive normal float. Otherwise it moves the first key to
// as far above zero as the gap after it is wide.
func geometricOffset[T number.Any](keys *search.Keys[T], first T) float64 {
	if least, _ := normalSums(number.IsFloat[T]() && number.Size[T]() == 4); sumOf(first, 0, 0) >= least {
		return 0
	}
	second := keys.At[min(keys.CountAtMost(first), len(keys.At)-1)]
	return toFloat(second) - 2*toFloat(first)
}

// equalOffset moves the keys into the middle of one power of two, within which floats are equally spaced.
func equalOffset(first, last float64) float64 {
	span := last - first
	_, exponent := math.Frexp(span)
	return math.Ldexp(1, exponent+1) + span/2 - first
}

// toFloat returns what an offset is added to. It halves a uint64, because Go's conversion of one takes a branch.
func toFloat[T number.Any](z T) float64 {
	if number.IsUnsigned[T]() && number.Size[T]() == 8 {
		return float64(uint64(z) >> 1)
	}
	return float64(z)
}

// A sumRange has the bits of the sums for the first and the last key.
type sumRange struct {
	first, last int64
	narrow      bool // the sums are float32
}

// normalSums returns the bits of the smallest normal sum and of +Inf.
func normalSums(narrow bool) (least, most int64) {
	if narrow {
		return number.Signed(number.MinNormal[float32]()), number.Signed(number.Top[float32]())
	}
	return number.Signed(number.MinNormal[float64]()), number.Signed(number.Top[float64]())
}

// cutFinest gives m the narrowest cells of which there are at most maxCells.
func (m *cellMap) cutFinest(sums sumRange, maxCells int64) {
	finest := uint8(32 * number.Bit[int](sums.narrow)) // which gives each sum a cell
	for m.cut(sums, finest); m.cells() > maxCells; {
		m.cut(sums, m.shift+uint8(max(bits.Len64(uint64(m.cells()/maxCells))-1, 1)))
	}
}

// cut gives m cells that are 1<<shift wide, from the cell before that of the first sum to the cell after that of the last.
func (m *cellMap) cut(sums sumRange, shift uint8) {
	// Sums below the normal floats share a cell, so it does not matter if subnormals are switched off.
	least, most := normalSums(sums.narrow)
	from, to := max(sums.first, least), max(sums.last, least)
	m.low, m.high, m.shift = max((from>>shift-1)<<shift, least), most, shift
	if to>>shift < most>>shift {
		m.high = (to>>shift + 1) << shift
	}
}

// fullestCell returns the most keys that share a cell. It stops counting once that is over limit.
func fullestCell[T number.Any](t *Table[T], keys []T, limit int) int {
	most, inCell, previous := 0, 0, uint64(0)
	for _, key := range keys {
		cell := t.cellMap.cellOf(sumOf(key, t.offset, t.cellMap.offset))
		inCell = inCell&-number.Bit[int](cell == previous) + 1 // The mask restarts the count in a new cell, without a branch.
		if most, previous = max(most, inCell), cell; most > limit {
			break
		}
	}
	return most
}

// Bytes returns what Build allocates.
func (t *Table[T]) Bytes() int64 { return startBytes * t.cellMap.cells() }
