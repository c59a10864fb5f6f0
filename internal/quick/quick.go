// Package quick has a small table for single searches, which are inlined into the caller.
// Their only branch on the query is for NaN.
//
// The search adds an offset to the query, and takes the top bits of the sum, read as an integer, for its cell. Those bits
// are the float's exponent and the start of its mantissa. With no offset, the cells therefore grow geometrically, as
// latency buckets do. With an offset that is larger than all keys, the sums share one exponent, and the cells are equal.
// The sum is clamped, so the first and the last cell take all queries beyond the keys at no extra cost.
//
// A cell holds a start: the number of keys in earlier cells. A larger query never has an earlier cell, so one compare
// from the start finishes the search, or a few where keys share a cell.
//
// An integer is converted to float64 for the sum. That may put neighbours in one cell, but it never swaps them,
// and the final compare is between the integers.
package quick

import (
	"fmt"
	"math"
	"unsafe"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// An offset is added to a query to choose between geometric and equal cells.
type offset[T number.Any] struct {
	forFloats   T       // added in the float's own type
	forIntegers float64 // added once the integer is converted
}

// add returns the bits of z plus the offset, as floats.Signed gives them. Inlining it gains 1.35×.
func (o offset[T]) add(z T) int64 {
	return hot.InlineLeaf(func() int64 {
		// Calling number.IsFloat and its like from this deep would cost a load for each query: see package hot.
		switch isFloat, isUnsigned, size := T(1)/2 != 0, T(0)-1 > 0, unsafe.Sizeof(z); {
		case isFloat && size == 4:
			return floats.Signed(float32(z + o.forFloats))
		case isFloat:
			return floats.Signed(float64(z + o.forFloats))
		case isUnsigned && size == 8: // It is halved, as in toFloat.
			return floats.Signed(float64(int64(uint64(z)>>1)) + o.forIntegers)
		}
		return floats.Signed(float64(z) + o.forIntegers)
	})
}

// A cellMap sends a query to its cell.
type cellMap[T number.Any] struct {
	offset    offset[T]
	low, high int64 // the bits of the sum are clamped to these
	shift     uint8 // and then shifted right by this
}

func (m *cellMap[T]) cellOfSum(sum int64) uint64 {
	return hot.ClampedDistance(sum, m.low, m.high) >> (m.shift & 63)
}

func (m *cellMap[T]) cells() int64 { return (m.high-m.low)>>m.shift + 1 }

// A Table is made by Plan and Build.
type Table[T number.Any] struct {
	cellMap[T]
	starts     []uint16
	keys       []T   // from the first edge on, so that an answer is always the count minus one
	width      int32 // the keys to compare from a start; no cell has more
	firstStart int32 // 1 if a clamp counts every query as past the first edge, and otherwise 0
}

// inlineWidth is the most keys in a cell for which the search is inlined. Two suit the running sums of random weights,
// of which some pair nearly always shares a cell.
const inlineWidth = 2

// CanInline reports whether t may be searched with Cell, HasCell and SearchCell.
func (t *Table[T]) CanInline() bool { return t.width <= inlineWidth }

// None returns a table without cells. Its offset is NaN, so that Cell turns every float away with its first test.
func None[T number.Any]() Table[T] {
	return Table[T]{cellMap: cellMap[T]{offset: offset[T]{forFloats: number.Padding[T]()}}}
}

// Cell returns the cell of z. For NaN, it returns a cell that no table has. Inlining it gains 1.5×.
func (t *Table[T]) Cell(z T) uint64 {
	return hot.InlinePart(func() uint64 {
		if number.IsNumber(z + t.offset.forFloats) {
			return t.cellOfSum(t.offset.add(z))
		}
		return math.MaxUint64
	})
}

// HasCell reports whether t has that cell.
func (t *Table[T]) HasCell(cell uint64) bool { return cell < uint64(len(t.starts)) }

// SearchCell returns the answer for z, given its cell.
func (t *Table[T]) SearchCell(cell uint64, z T) int {
	i := int(t.starts[cell])
	if t.width == inlineWidth {
		i += hot.Bit[int](t.keys[i] <= z)
	}
	return i + hot.Bit[int](t.keys[i] <= z) - 1
}

// Search implements [search.Table], for any width. Inlining it into Batch gains 1.15×.
func (t *Table[T]) Search(z T) int {
	return hot.Inline(func() int {
		if number.IsNumber(z) {
			return search.CountWindow(t.keys, int(t.starts[t.cellOfSum(t.offset.add(z))]), int(t.width), z) - 1
		}
		return len(t.keys) - 1
	})
}

// Batch implements [search.Table].
func (t *Table[T]) Batch(dst []int32, zs []T) {
	if t.TryBatch(dst, zs) {
		return
	}
	for k, z := range zs[:len(dst)] {
		dst[k] = int32(t.Search(z))
	}
}

// TryBatch is Batch for the usual case: a table that can be inlined, and no NaN. It reports whether that was so.
func (t *Table[T]) TryBatch(dst []int32, zs []T) bool { return t.tryBatch(t.shift, dst, zs) }

// tryBatch makes no call, and so keeps the whole table in registers. As the first argument, shift arrives in the
// register that amd64 shifts by.
func (t *Table[T]) tryBatch(shift uint8, dst []int32, zs []T) bool {
	offset, low, high, starts, keys := t.offset, t.low, t.high, t.starts, t.keys
	dst = dst[:len(zs)]
	switch t.width {
	case 1:
		for k, z := range zs {
			if !number.IsNumber(z) {
				return false
			}
			i := int(starts[hot.ClampedDistance(offset.add(z), low, high)>>(shift&63)])
			dst[k] = int32(i + hot.Bit[int](keys[i] <= z) - 1)
		}
	case 2:
		for k, z := range zs {
			if !number.IsNumber(z) {
				return false
			}
			i := int(starts[hot.ClampedDistance(offset.add(z), low, high)>>(shift&63)])
			i += hot.Bit[int](keys[i] <= z)
			dst[k] = int32(i + hot.Bit[int](keys[i] <= z) - 1)
		}
	default:
		return false
	}
	return true
}

// Build implements [search.Table].
func (t *Table[T]) Build(*kernel.Table[T]) {
	t.starts = make([]uint16, t.cells())
	keys := t.keys[t.firstStart:]
	search.FillStarts(t.starts, keys, len(keys)-int(t.width), func(key T) int { return int(t.cellOfSum(t.offset.add(key))) })
	if t.firstStart == 1 {
		for cell := range t.starts {
			t.starts[cell]++
		}
	}
}

// Parts returns the table as package register hands it to a kernel.
func (t *Table[T]) Parts() (keys []T, starts []uint16, cells kernel.Quick[T]) {
	unused := uint8(64 - 8*number.Size[T]()) // the low bits that floats.Signed adds to a float32
	low, high := number.FromBits[T](uint64(t.low>>unused)), number.FromBits[T](uint64(t.high>>unused))
	return t.keys, t.starts, kernel.Quick[T]{Offset: t.offset.forFloats, Low: low, High: high, Shift: uint32(t.shift - unused)}
}

func (t *Table[T]) String() string {
	return fmt.Sprintf("%d cells with at most %d of the edges each", t.cells(), t.width)
}
