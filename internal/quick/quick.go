// Package quick is the search in Go that is inlined into the caller, and that never branches on a query.
//
// It adds an offset to the query, and takes the top bits of the sum as a cell. With no offset, the cells grow
// geometrically, as latency buckets do. With an offset larger than the keys, all sums share one power of two,
// and the cells are equal. Either way the map never decreases. It is clamped to two end cells, which take
// all the queries beyond the keys at no extra cost.
//
// A cell holds a start: the number of keys in earlier cells. One compare from there finishes the search,
// or a few where the keys crowd. So any keys will do, and the table is a few bytes a key.
package quick

import (
	"fmt"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/search"
)

// A cellMap has so few fields that the compiler keeps a copy of it in registers.
type cellMap[T floats.Float] struct {
	offset    T
	low, high int64 // the clamp on the bits of the sum
	shift     uint8
}

func (m cellMap[T]) cell(sumBits int64) uint64 {
	return hot.Offset(sumBits, m.low, m.high) >> (m.shift & 63)
}
func (m cellMap[T]) cells() int64 { return (m.high-m.low)>>m.shift + 1 }

// A Table is made by Plan and Build. The zero Table is none.
type Table[T floats.Float] struct {
	cellMap[T]
	starts []uint16
	keys   []T   // from the first edge's on, so that an answer is always the count minus one
	width  int32 // keys to compare from a start: no cell has more
	passed int32 // 1 if every query counts as past the first edge
}

// Built reports whether there is a table.
func (t *Table[T]) Built() bool { return t.starts != nil }

// Build implements [search.Table].
func (t *Table[T]) Build(*kernel.Table[T]) {
	m := t.cellMap
	t.starts = make([]uint16, m.cells())
	keys := t.keys[t.passed:]
	search.FillStarts(t.starts, keys, len(keys)-int(t.width), func(key T) int { return int(m.cell(floats.Signed(key + m.offset))) })
	for j := 0; t.passed == 1 && j < len(t.starts); j++ {
		t.starts[j]++
	}
}

// Parts returns the keys, the starts, and the map to the starts as a kernel takes it.
func (t *Table[T]) Parts() (keys []T, starts []uint16, cells kernel.Quick[T]) {
	unused := uint8(64 - 8*floats.Size[T]()) // the bits that floats.Signed adds
	low, high := floats.FromBits[T](uint64(t.low>>unused)), floats.FromBits[T](uint64(t.high>>unused))
	return t.keys, t.starts, kernel.Quick[T]{Offset: t.offset, Low: low, High: high, Shift: uint32(t.shift - unused)}
}

func (t *Table[T]) String() string {
	return fmt.Sprintf("%d cells, cut from the floats' bits, hold at most %d of the edges each", t.cells(), t.width)
}

// Search returns the answer for z.
func (t *Table[T]) Search(z T) int {
	return hot.Inline(func() int {
		if sum := z + t.offset; floats.IsNumber(sum) {
			return search.CountWindow(t.keys, int(t.starts[t.cell(floats.Signed(sum))]), int(t.width), z) - 1
		}
		return len(t.keys) - 1
	})
}

// Batch is Search for each of zs.
func (t *Table[T]) Batch(dst []int32, zs []T) {
	hot.InlineAround(func() { // a short batch feels every call
		done := 0
		if t.width == 1 {
			done = t.batchUpToNaN(t.shift, dst, zs)
		}
		if done < len(zs) {
			t.batchAny(dst[done:], zs[done:])
		}
	})
}

func (t *Table[T]) batchAny(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		dst[k] = int32(t.Search(z))
	}
}

// batchUpToNaN takes a table with one key a cell, and returns how far it got. With no other way through it,
// its loop keeps the whole table in registers. As the first argument, shift arrives in the one
// that amd64 shifts by.
//
//go:noinline
func (t *Table[T]) batchUpToNaN(shift uint8, dst []int32, zs []T) int {
	m, starts, keys := cellMap[T]{t.offset, t.low, t.high, shift}, t.starts, t.keys
	dst = dst[:len(zs)]
	for k, z := range zs {
		if !floats.IsNumber(z) {
			return k
		}
		dst[k] = int32(search.Bisect(keys, int(starts[m.cell(floats.Signed(z+m.offset))]), 1, z) - 1)
	}
	return len(zs)
}
