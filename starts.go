package fbs

import (
	"math"

	"github.com/fbs/fbs/internal/kernel"
)

// A start is an item of the paper's table K: the position of the first of the q keys to compare in a cell.
// Keys before it are below every query of the cell, and keys after those q are above.
type start interface{ uint8 | uint16 | uint32 }

// startSize returns the bytes of the smallest start for that many keys.
func startSize(keys, q int) int {
	switch last := keys - q; {
	case last <= math.MaxUint8:
		return 1
	case last <= math.MaxUint16:
		return 2
	}
	return 4
}

// newStarts builds K, and the kernel's table around it. keys are p's, padded to at least q.
// A start is the number of keys in earlier cells, lowered where its q keys would run past the end.
func newStarts[T Float, K start](p problem[T], keys []T, cells, q int, cellOf func(T) int) ([]K, kernel.Table[T]) {
	starts := allocate[K](cells)
	for i, key := range p.keys {
		if next := cellOf(key) + 1; next < cells {
			starts[next] = K(min(i+1, len(keys)-q))
		}
	}
	var highest K
	for j, s := range starts {
		highest = max(highest, s)
		starts[j] = highest
	}
	table := p.table(keys)
	table.Cells, table.CellSize, table.Width = bytesOf(starts), startSize(p.Count, q), q
	return starts, table
}

// finish counts the keys <= z, given the start of z's cell. Most cells are far from full, so it takes
// four keys at a time and stops early: a bisection would make a single search wait on every step.
func finish[T Float](keys []T, start, q int, z T) int {
	count, end := start, start+q
	for ; count+4 <= end; count += 4 {
		if w := (*[4]T)(keys[count:]); !(w[3] <= z) {
			return count + b2i(w[0] <= z) + b2i(w[1] <= z) + b2i(w[2] <= z)
		}
	}
	for _, key := range keys[count:end] {
		count += b2i(key <= z)
	}
	return count
}

// outerStart is the start for a query that the cells do not cover.
func (f *frame[T]) outerStart(last int, z T) int32 { return int32(last & -b2i(z >= f.First)) }
