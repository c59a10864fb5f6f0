// Package quick has a small table for single searches, which are inlined into the caller and never branch on a number.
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

// A cellMap sends a query to its cell.
type cellMap[T number.Any] struct {
	floatOffset   T       // added to a float, in its own type
	integerOffset float64 // added to an integer, once that is converted
	low, high     int64   // the bits of the sum are clamped to these
	shift         uint8   // and then shifted right by this
}

// sum returns the bits of z plus the offset, as floats.Signed gives them. Inlining it gains 1.35×.
func (m *cellMap[T]) sum(z T) int64 {
	return hot.InlineLeaf(func() int64 {
		// Calling number.IsFloat and its like from this deep would cost a load for each query: see package hot.
		switch isFloat, isUnsigned, size := T(1)/2 != 0, T(0)-1 > 0, unsafe.Sizeof(z); {
		case isFloat && size == 4:
			return floats.Signed(float32(z + m.floatOffset))
		case isFloat:
			return floats.Signed(float64(z + m.floatOffset))
		case isUnsigned && size == 8: // It is halved, as in toFloat.
			return floats.Signed(float64(int64(uint64(z)>>1)) + m.integerOffset)
		}
		return floats.Signed(float64(z) + m.integerOffset)
	})
}

func (m *cellMap[T]) cellOfSum(sum int64) uint64 {
	return hot.ClampedDistance(sum, m.low, m.high) >> (m.shift & 63)
}

func (m *cellMap[T]) cells() int64 { return (m.high-m.low)>>m.shift + 1 }

// A Table is made by Plan and Build.
type Table[T number.Any] struct {
	cellMap[T]
	starts []uint16
	keys   []T   // from the first edge on, so that an answer is always the count minus one
	width  int32 // the keys to compare from a start; no cell has more
	base   int32 // the smallest start: 1 if a clamp counts every query as past the first edge, and otherwise 0
}

// inlineWidth is the most keys in a cell for which the search is inlined. Two suit the running sums of random weights,
// of which some pair nearly always shares a cell.
const inlineWidth = 2

// CanInline reports whether t may be searched with Cell, HasCell and SearchCell.
func (t *Table[T]) CanInline() bool { return t.width <= inlineWidth }

// None returns a table without cells. Its offset is NaN, so that Cell turns every float away with its first test.
func None[T number.Any]() Table[T] {
	return Table[T]{cellMap: cellMap[T]{floatOffset: number.Padding[T]()}}
}

// Cell returns the cell of z. For NaN, it returns a cell that no table has. Inlining it gains 1.5×.
func (t *Table[T]) Cell(z T) uint64 {
	return hot.InlinePart(func() uint64 {
		if !number.IsNumber(z + t.floatOffset) {
			return math.MaxUint64
		}
		return t.cellOfSum(t.sum(z))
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
			return search.CountWindow(t.keys, int(t.starts[t.cellOfSum(t.sum(z))]), int(t.width), z) - 1
		}
		return len(t.keys) - 1
	})
}

// Batch implements [search.Table].
func (t *Table[T]) Batch(dst []int32, zs []T) {
	done := 0
	if t.CanInline() {
		done = t.batchUpToNaN(t.shift, dst, zs)
	}
	for k := done; k < len(zs); k++ {
		dst[k] = int32(t.Search(zs[k]))
	}
}

// batchUpToNaN is a loop of SearchCell that stops at the first NaN, and returns how far it got. Its loop makes no call,
// and so keeps the table in registers. As the first argument, shift arrives in the register that amd64 shifts by.
func (t *Table[T]) batchUpToNaN(shift uint8, dst []int32, zs []T) int {
	m, low, high, starts, keys, twoKeys := t.cellMap, t.low, t.high, t.starts, t.keys, t.width == inlineWidth
	dst = dst[:len(zs)]
	for k, z := range zs {
		if !number.IsNumber(z) {
			return k
		}
		i := int(starts[hot.ClampedDistance(m.sum(z), low, high)>>(shift&63)])
		if twoKeys {
			i += hot.Bit[int](keys[i] <= z)
		}
		dst[k] = int32(i + hot.Bit[int](keys[i] <= z) - 1)
	}
	return len(zs)
}

// Build implements [search.Table].
func (t *Table[T]) Build(*kernel.Table[T]) {
	t.starts = make([]uint16, t.cells())
	keys := t.keys[t.base:]
	search.FillStarts(t.starts, keys, len(keys)-int(t.width), func(key T) int { return int(t.cellOfSum(t.sum(key))) })
	if t.base == 1 {
		for cell := range t.starts {
			t.starts[cell]++
		}
	}
}

// Parts returns the table as package register hands it to a kernel.
func (t *Table[T]) Parts() (keys []T, starts []uint16, cells kernel.Quick[T]) {
	unused := uint8(64 - 8*number.Size[T]()) // the low bits that floats.Signed adds to a float32
	low, high := number.FromBits[T](uint64(t.low>>unused)), number.FromBits[T](uint64(t.high>>unused))
	return t.keys, t.starts, kernel.Quick[T]{Offset: t.floatOffset, Low: low, High: high, Shift: uint32(t.shift - unused)}
}

func (t *Table[T]) String() string {
	return fmt.Sprintf("%d cells with at most %d of the edges each", t.cells(), t.width)
}
