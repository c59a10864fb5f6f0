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
	"math/bits"
	"unsafe"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// An Inlined is a [Table] without its methods, for the front of an index.
type Inlined[T number.Any] struct {
	offset     T // added to a float, in its own type, to choose between geometric and equal cells
	cellMap    cellMap
	starts     []uint16
	keys       []T   // from the first edge on, so that an answer is always the count minus one
	width      int32 // the keys to compare from a start; no cell has more
	firstStart int32 // 1 if a clamp counts every query as past the first edge, and otherwise 0
}

// A cellMap sends the sum of a query and the offset to its cell.
type cellMap struct {
	offset    float64 // added to an integer once that is converted
	low, high int64   // the bits of the sum are clamped to these
	shift     uint8   // and then shifted right by this
}

// sumOf returns the bits of z plus the offset for its kind, as number.Signed gives them. Inlining it gains 1.35×.
func sumOf[T number.Any](z, floatOffset T, integerOffset float64) int64 {
	return hot.InlineLeaf(func() int64 {
		var sum float64
		switch isFloat, isUnsigned, size := T(1)/2 != 0, T(0)-1 > 0, unsafe.Sizeof(z); {
		case isFloat && size == 4:
			narrow := float32(z + floatOffset)
			return int64(*(*uint32)(unsafe.Pointer(&narrow))) << 32
		case isFloat:
			sum = float64(z + floatOffset)
		case isUnsigned && size == 8: // It is halved, as in toFloat.
			sum = float64(int64(uint64(z)>>1)) + integerOffset
		default:
			sum = float64(z) + integerOffset
		}
		return *(*int64)(unsafe.Pointer(&sum))
	})
}

func (m *cellMap) cellOf(sum int64) uint64 {
	return number.ClampedDistance(sum, m.low, m.high) >> (m.shift & 63)
}

func (m *cellMap) cells() int64 { return (m.high-m.low)>>m.shift + 1 }

// inlineWidth is the most keys in a cell for which the search is inlined. Two suit the running sums of random weights,
// of which some pair nearly always shares a cell.
const inlineWidth = 2

// None returns a table without cells. Its offset is NaN, so that FloatCell turns every float away with its first test.
func None[T number.Any]() Inlined[T] { return Inlined[T]{offset: number.Padding[T]()} }

// FloatCell returns the cell of z. For NaN, it returns a cell that no table has.
// It spells out sumOf and cellOf, since each function that it named would be compiled in every package that sees an index.
func FloatCell[T number.Float](t *Inlined[T], z T) uint64 {
	m, sum := &t.cellMap, z+t.offset
	if !(sum >= sum) { //nolint:gocritic,staticcheck // as in number.IsNumber
		return math.MaxUint64
	}
	var signed int64
	if unsafe.Sizeof(sum) == 4 {
		signed = int64(*(*uint32)(unsafe.Pointer(&sum))) << 32
	} else {
		signed = *(*int64)(unsafe.Pointer(&sum))
	}
	distance, _ := bits.Sub64(uint64(min(max(signed, m.low), m.high)), uint64(m.low), 0)
	return distance >> (m.shift & 63)
}

// IntegerCell is FloatCell for integers. Inlining it gains 1.2×.
func IntegerCell[T number.Integer](t *Inlined[T], z T) uint64 {
	return hot.InlinePart(func() uint64 {
		return number.ClampedDistance(sumOf(z, 0, t.cellMap.offset), t.cellMap.low, t.cellMap.high) >> (t.cellMap.shift & 63)
	})
}

// HasCell reports whether t has that cell.
func HasCell[T number.Any](t *Inlined[T], cell uint64) bool { return cell < uint64(len(t.starts)) }

// SearchCell returns the answer for z, given its cell.
func SearchCell[T number.Any](t *Inlined[T], cell uint64, z T) int {
	i := int(t.starts[cell])
	if t.width == inlineWidth {
		i += number.Bit[int](t.keys[i] <= z)
	}
	return i + number.Bit[int](t.keys[i] <= z) - 1
}

// A Table is made by Plan and Build.
type Table[T number.Any] Inlined[T]

// CanInline reports whether t may be searched as an [Inlined].
func (t *Table[T]) CanInline() bool { return t.width <= inlineWidth }

// Search implements [search.Table], for any width. Inlining it into Batch gains 1.15×.
func (t *Table[T]) Search(z T) int {
	return hot.Inline(func() int {
		if number.IsNumber(z) {
			return search.CountWindow(t.keys, int(t.starts[t.cellMap.cellOf(sumOf(z, t.offset, t.cellMap.offset))]), int(t.width), z) - 1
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
func (t *Table[T]) TryBatch(dst []int32, zs []T) bool { return t.tryBatch(t.cellMap.shift, dst, zs) }

// tryBatch makes no call, and so keeps the whole table in registers. As the first argument, shift arrives in the
// register that amd64 shifts by.
func (t *Table[T]) tryBatch(shift uint8, dst []int32, zs []T) bool {
	offset, integerOffset, low, high, starts, keys := t.offset, t.cellMap.offset, t.cellMap.low, t.cellMap.high, t.starts, t.keys
	if dst = dst[:len(zs)]; !t.CanInline() {
		return false
	}
	two := t.width == inlineWidth
	for k, z := range zs {
		if !number.IsNumber(z) {
			return false
		}
		i := int(starts[number.ClampedDistance(sumOf(z, offset, integerOffset), low, high)>>(shift&63)])
		if two {
			i += number.Bit[int](keys[i] <= z)
		}
		dst[k] = int32(i + number.Bit[int](keys[i] <= z) - 1)
	}
	return true
}

// Build implements [search.Table].
func (t *Table[T]) Build(*kernel.Table[T]) {
	t.starts = make([]uint16, t.cellMap.cells())
	cellOf := func(key T) int { return int(t.cellMap.cellOf(sumOf(key, t.offset, t.cellMap.offset))) }
	search.FillStarts(t.starts, t.keys, int(t.firstStart), len(t.keys)-int(t.width), cellOf)
}

// Parts returns the table as package register hands it to a kernel.
func (t *Table[T]) Parts() (keys []T, starts []uint16, cells kernel.Quick[T]) {
	unused := uint8(64 - 8*number.Size[T]()) // the low bits that number.Signed adds to a float32
	low, high := number.FromBits[T](uint64(t.cellMap.low>>unused)), number.FromBits[T](uint64(t.cellMap.high>>unused))
	return t.keys, t.starts, kernel.Quick[T]{Offset: t.offset, Low: low, High: high, Shift: uint32(t.cellMap.shift - unused)}
}

func (t *Table[T]) String() string {
	return fmt.Sprintf("%d cells with at most %d of the edges each", t.cellMap.cells(), t.width)
}
