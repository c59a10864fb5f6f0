// Package quick has a small table for single searches, which are inlined into the caller.
//
// A Table never branches on a query. It adds an offset to it, and takes the top bits of the sum as a cell.
// With no offset, the cells grow geometrically, as latency buckets do. With an offset larger than the keys,
// all sums share one power of two, and the cells are equal. Either way the map never decreases. It is clamped to
// two end cells, which take all the queries beyond the keys at no extra cost. An integer is converted to float64
// for the sum. That may join neighbours in a cell, but it never swaps them, and the compare is between integers.
//
// A cell holds a start: the number of keys in earlier cells. One compare from there finishes the search,
// or a few where the keys crowd. So any keys will do, and the table is a few bytes a key.
package quick

import (
	"fmt"
	"unsafe"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// An offset is added in the query's own type if that is a float, and otherwise in float64.
type offset[T number.Any] struct {
	own  T
	wide float64
}

// add returns the bits of the sum, as floats.Signed has them.
func (o offset[T]) add(z T) int64 {
	return hot.InlineLeaf(func() int64 {
		switch isFloat, size := T(1)/2 != 0, unsafe.Sizeof(z); {
		case isFloat && size == 4:
			return floats.Signed(float32(z + o.own))
		case isFloat:
			return floats.Signed(float64(z + o.own))
		case T(0)-1 > 0 && size == 8: // as image does
			return floats.Signed(float64(int64(uint64(z)>>1)) + o.wide)
		}
		return floats.Signed(float64(z) + o.wide)
	})
}

// A cellMap takes the bits of a sum to its cell.
type cellMap struct {
	low, high int64 // the clamp
	shift     uint8
}

func (m cellMap) cells() int64 { return (m.high-m.low)>>m.shift + 1 }

// cellOf is generic only so that it is inlined: see package hot.
func cellOf[N ~int64](m cellMap, sum N) uint64 {
	return hot.Offset(int64(sum), m.low, m.high) >> (m.shift & 63)
}

// A Table is made by Plan and Build. The zero Table is none.
type Table[T number.Any] struct {
	offset offset[T]
	cellMap
	starts []uint16
	keys   []T   // from the first edge's on, so that an answer is always the count minus one
	width  int32 // keys to compare from a start: no cell has more
	passed int32 // 1 if every query counts as past the first edge
}

// inlineWidth is the most keys a cell for which the search is inlined. Two suit random weights, of which
// some pair nearly always shares a cell.
const inlineWidth = 2

// Inlined is a copy of a Table for an index to hold by value, which saves each search a load.
type Inlined[T number.Any] struct {
	Table[T]
	// gate is the table's offset if its search is inlined, and otherwise NaN. For floats, one test of the sum then
	// turns away both a NaN query and an index that has another table.
	gate offset[T]
}

// Inline returns the copy of t. If t is nil or has too many keys a cell, that takes no query.
func Inline[T number.Any](t *Table[T]) Inlined[T] {
	in := Inlined[T]{gate: offset[T]{number.Padding[T](), floats.NaN[float64]()}}
	if t != nil {
		if in.Table = *t; t.width <= inlineWidth {
			in.gate = t.offset
		}
	}
	return in
}

// Search returns the answer for z. It leaves the queries that it does not take to other.
func (t *Inlined[T]) Search(z T, other *search.Table[T]) int {
	return hot.InlinePart(func() int {
		if isFloat := T(1)/2 != 0; number.IsNumber(z+t.gate.own) && (isFloat || number.IsNumber(t.gate.wide)) {
			if cell := cellOf(t.cellMap, t.gate.add(z)); cell < uint64(len(t.starts)) { // Only a zero index fails this.
				i := int(t.starts[cell])
				if t.width == inlineWidth {
					i += search.Passed(t.keys[i], z)
				}
				return i + search.Passed(t.keys[i], z) - 1
			}
		}
		if *other == nil {
			panic(search.NotBuilt[T]())
		}
		return (*other).Search(z)
	})
}

// Built reports whether there is a table.
func (t *Table[T]) Built() bool { return t.starts != nil }

// Build implements [search.Table].
func (t *Table[T]) Build(*kernel.Table[T]) {
	t.starts = make([]uint16, t.cells())
	keys := t.keys[t.passed:]
	search.FillStarts(t.starts, keys, len(keys)-int(t.width), func(key T) int { return int(cellOf(t.cellMap, t.offset.add(key))) })
	for j := 0; t.passed == 1 && j < len(t.starts); j++ {
		t.starts[j]++
	}
}

// Parts returns the keys, the starts, and the map to the starts as a kernel takes it.
func (t *Table[T]) Parts() (keys []T, starts []uint16, cells kernel.Quick[T]) {
	unused := uint8(64 - 8*number.Size[T]()) // the bits that floats.Signed adds
	low, high := number.FromBits[T](uint64(t.low>>unused)), number.FromBits[T](uint64(t.high>>unused))
	return t.keys, t.starts, kernel.Quick[T]{Offset: t.offset.own, Low: low, High: high, Shift: uint32(t.shift - unused)}
}

func (t *Table[T]) String() string {
	return fmt.Sprintf("%d cells, cut from the floats' bits, hold at most %d of the edges each", t.cells(), t.width)
}

// Search returns the answer for z.
func (t *Table[T]) Search(z T) int {
	return hot.Inline(func() int {
		if number.IsNumber(z) {
			return search.CountWindow(t.keys, int(t.starts[cellOf(t.cellMap, t.offset.add(z))]), int(t.width), z) - 1
		}
		return len(t.keys) - 1
	})
}

// Batch implements [search.Table].
func (t *Table[T]) Batch(dst []int32, zs []T) {
	done := 0
	if t.width <= inlineWidth {
		done = t.batchUpToNaN(t.shift, dst, zs)
	}
	for k := done; k < len(zs); k++ {
		dst[k] = int32(t.Search(zs[k]))
	}
}

// batchUpToNaN takes a table with one or two keys a cell, and returns how far it got. With no call in it,
// its loop keeps the whole table in registers. As the first argument, shift arrives in the one that amd64 shifts by.
//
//go:noinline
func (t *Table[T]) batchUpToNaN(shift uint8, dst []int32, zs []T) int {
	offset, m, starts, keys, twoKeys := t.offset, cellMap{t.low, t.high, shift}, t.starts, t.keys, t.width == 2
	dst = dst[:len(zs)]
	for k, z := range zs {
		if !number.IsNumber(z) {
			return k
		}
		i := int(starts[cellOf(m, offset.add(z))])
		if twoKeys {
			i += hot.Bit[int](keys[i] <= z)
		}
		dst[k] = int32(i + hot.Bit[int](keys[i] <= z) - 1)
	}
	return len(zs)
}
