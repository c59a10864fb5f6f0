// Package fingerprint searches floats or integers with one cache miss, from a table of about five bytes a key.
//
// Each query has a position, which never decreases as the query grows. It is a fixed-point number: the whole part is
// the query's cell, and the top of the fraction is its fingerprint. Cells are sized for a typical six keys. Each takes
// 32 bytes, and holds the number of keys up to its end, and the fingerprints of up to 14 of its own keys.
// One vector compare counts the fingerprints that are above the query's:
//
//	count = end - above
//
// A larger fingerprint is a larger key, and a smaller one a smaller key. So that is exact, unless the query's
// fingerprint ties with a key's. Only then does the search read the keys.
//
// A query's fingerprint is always made odd. Among dense integers, a cell spans so few values that each has a fingerprint
// of its own. A key's fingerprint is then made even, and so lies just below that of an equal query. It never ties,
// which spares such keys the second read.
//
// A cell with more than 14 keys is crowded. It holds the fingerprints of 14 keys at equal strides, as a node of
// a tree would, and a binary search finishes between two of them. So no keys take more than logarithmic time.
//
// # An example
//
// Let a cell take the integers from 0 to 999,999, so that z has the fingerprint z * 32768 / 1,000,000, made odd.
// There are 50 keys in earlier cells, and three in this one:
//
//	key           700,000   250,020   250,000
//	fingerprint   22937     8193      8193        end = 53
//
// The query 500,000 has 16385. One fingerprint is above that, and the next is below, so the count is 52.
// The query 250,010 has 8193, which ties with two. The count is from 50 to 52, and those two keys make it 51.
package fingerprint

import (
	"fmt"
	"math"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	slots     = 14
	cellBytes = 32

	// A fingerprint, or print for short, leaves the top bit of its 16 clear. The Go search needs that bit for a carry,
	// and x86 compares 16-bit numbers as signed.
	printBits = 15
	printMask = 1<<printBits - 1
)

type cell struct {
	prints [slots]uint16 // descending, and padded with zeros
	end    int32         // the keys up to the end of this cell, with the sign bit set if it is crowded
}

// A Table is made by Plan. S is the signed integer that holds the ordinals of keys of type T.
type Table[T number.Any, S Lane] struct {
	keys      search.Keys[T]
	positions positions[S]
	cells     []cell  // The first is empty, so that every other cell can find its start in the one before.
	firstKeys []int32 // until Build: where the keys of each segment start, and where those of the last end
}

// Build implements [search.Table].
func (t *Table[T, S]) Build(k *kernel.Table[T]) {
	keys, m := t.keys.At, &t.positions
	t.cells = mem.Aligned[cell](m.cells)
	for s := range m.segments {
		if from, to := int(t.firstKeys[s]), int(t.firstKeys[s+1]); from < to {
			t.fill(&m.segments[s], from, to)
		}
	}
	start := 0
	for j := range t.cells {
		c := &t.cells[j]
		end := max(int(c.end), start) // An empty cell ends where the one before it does.
		if c.end = int32(end); end-start > slots {
			t.fillCrowded(c, start, end)
		}
		start = end
	}
	t.firstKeys = nil
	m.prepare(S(number.Order(t.keys.First)), S(number.Order(t.keys.Last)))
	k.Ends, k.Keys, k.Cells, k.Sections, k.Segments = t.keys.Ends, keys, mem.Bytes(t.cells), mem.Dwords(m.segments), m.Segments
	k.Shape.SegmentCount = uint32(len(m.segments))
}

// fill puts keys[from:to] in the cells of their segment. Going down the keys fills each cell from its first slot.
// It leaves out the keys that a crowded cell has no slot for, and fillCrowded mends that.
func (t *Table[T, S]) fill(s *segment[S], from, to int) {
	// This is segment.position and segment.keyPrint, with all that does not depend on the key taken out of the loop.
	low, shift, scale, base := uint64(s.low), s.shift(), uint64(uint32(s.scale)), s.position(0)
	evenIfExact := uint64(s.keyPrint(0)) | printMask&^1
	keys, cells, slot, previous := t.keys.At[from:to], t.cells, uint(0), uint64(0)
	for i := len(keys) - 1; i >= 0; i-- {
		position := base + (uint64(number.Order(keys[i]))-low)>>(shift&63)*scale
		c := &cells[position>>32]
		slot, previous = (slot+1)&-uint(number.Bit[int](position>>32 == previous)), position>>32 // A new cell starts at slot 0.
		if slot < slots {
			c.prints[slot], c.end = uint16(queryPrint(position)&evenIfExact), int32(from+i+1+int(slot))
		}
	}
}

// fillCrowded marks a cell as crowded, and gives it the fingerprints of keys at equal strides.
func (t *Table[T, S]) fillCrowded(c *cell, start, end int) {
	m, step := &t.positions, stride(end-start)
	s := &m.segments[segmentAt[S](&m.Segments, number.Order(t.keys.At[start]))]
	c.prints, c.end = [slots]uint16{}, c.end|math.MinInt32
	for slot, i := 0, end-step; slot < slots && i >= start; slot, i = slot+1, i-step {
		c.prints[slot] = s.keyPrint(s.position(uint64(number.Order(t.keys.At[i])) - uint64(s.low)))
	}
}

// stride returns how far apart the keys with a fingerprint are, in a cell of n keys.
func stride(n int) int { return n/(slots+1) + 1 }

func (t *Table[T, S]) String() string {
	return fmt.Sprintf("%d cells with the fingerprints of up to %d edges each", t.positions.cells, slots)
}
