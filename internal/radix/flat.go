package radix

import (
	"fmt"
	"math/bits"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// A flat table is a root without nodes, whose search bisects the keys of a cell.
//
// The nodes of a Table share out the budget before they know what lies below them, so a larger budget can fail where
// a smaller one sufficed. A flat table takes over then. It fits any budget, since it can do with no cells at all.
type flat[T number.Integer] struct {
	keys   search.Keys[T]
	shift  int      // a cell is 1<<shift wide
	starts []uint32 // for each cell but the first, whose start is 0
}

func planFlat[T number.Integer](r *search.Request[T]) search.Plan {
	span, most := uint64(r.Keys.Last)-uint64(r.Keys.First), min(r.Budget/cellBytes, int64(r.Keys.Count))
	t := &flat[T]{keys: r.Keys, shift: bits.Len64(span / uint64(most+1))}
	return search.Plan{Table: t, Bytes: cellBytes * int64(t.cellOf(t.keys.Last)), Work: binary.LeastWork(r.Machine, len(r.Keys.At)), Unsettled: 1}
}

func (t *flat[T]) cellOf(z T) int { return int((uint64(z) - uint64(t.keys.First)) >> t.shift) }

// Build implements [search.Table].
func (t *flat[T]) Build(*kernel.Table[T]) {
	t.starts = make([]uint32, t.cellOf(t.keys.Last))
	cell := 0
	for i, key := range t.keys.At {
		for ; cell < t.cellOf(key); cell++ {
			t.starts[cell] = uint32(i)
		}
	}
}

// Search implements [search.Table].
func (t *flat[T]) Search(z T) int {
	if !t.keys.Covers(z) {
		return t.keys.AnswerOutside(z)
	}
	cell, from, to := t.cellOf(z), 0, len(t.keys.At)
	if cell > 0 {
		from = int(t.starts[cell-1])
	}
	if cell < len(t.starts) {
		to = int(t.starts[cell])
	}
	return int(t.keys.Base) + search.Bisect(t.keys.At, from, max(to-from, 1), z)
}

// Batch implements [search.Table].
func (t *flat[T]) Batch(dst []int32, zs []T) {
	for k, z := range zs {
		dst[k] = int32(t.Search(z))
	}
}

func (t *flat[T]) String() string {
	return fmt.Sprintf("%d equal cells that are bisected, since the memory limit has no room for finer ones", len(t.starts)+1)
}
