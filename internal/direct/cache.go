package direct

import (
	"fmt"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/search"
)

// compareSteps is the vector work from the cells to the answers: part keys from answers, compare, add and store.
const compareSteps = 6

// A Cache table has at most one key a cell, and keeps it in the cell, which saves a load.
type Cache[T floats.Float] struct {
	keys  search.Keys[T]
	cell  Map[T]
	count int
	cells []cachedCell[T]
}

// A cachedCell holds the first key in or after it, and the answer for a query that is not below that key.
// NaN is below nothing, so the last cell answers it too. Where there are kernels, it is two floats wide.
type cachedCell[T floats.Float] struct {
	key    T
	answer int32
}

// PlanCache plans a Cache table.
func PlanCache[T floats.Float](r *search.Request[T], fused bool) (search.Plan[T], error) {
	if !r.CanWin(r.Machine.Work().Steps(mapSteps + compareSteps).Load(2 * r.Keys.Bytes())) { // with a cell for each key
		return search.Plan[T]{}, search.ErrTooSlow
	}
	f, err := fit(r.Keys.At, 1, fused, int(mem.SizeOf[cachedCell[T]]()), r.Budget)
	if err != nil {
		return search.Plan[T]{}, err
	}
	p := search.Plan[T]{Bytes: mem.AlignedBytes[cachedCell[T]](int64(f.Cells))}
	if f.OK {
		p.Table = &Cache[T]{keys: r.Keys, cell: f.Map, count: int(f.Cells)}
		p.Work = r.Machine.Work().Steps(mapSteps + compareSteps).Load(p.Bytes)
	}
	return p, nil
}

// Build implements [search.Table].
func (t *Cache[T]) Build(k *kernel.Table[T]) {
	cells, keys := mem.Aligned[cachedCell[T]](t.count), t.keys.At
	for _, key := range keys { // mark, then sweep: neither loop has a branch to mispredict
		cells[t.cell.Cell(key)].answer = 1
	}
	next := int32(0)
	for j, c := range cells {
		cells[j] = cachedCell[T]{keys[next], t.keys.Base + next + 1}
		next += c.answer
	}
	t.cells = cells
	k.Ends, k.Cells, k.Linear = t.keys.Ends, mem.Bytes(cells), kernel.Linear[T]{Scale: t.cell.Scale, Origin: t.cell.Origin}
}

func (t *Cache[T]) String() string {
	return fmt.Sprintf("the edges are even enough for %d equal cells to hold at most one each", t.count)
}

// Search implements [search.Table].
func (t *Cache[T]) Search(z T) int {
	return hot.Inline(func() int {
		if t.keys.Covers(z) {
			if j := uint(t.cell.Cell(z)); j < uint(len(t.cells)) { // always, unless subnormals were switched off since
				return int(t.cells[j].answer) - hot.Bit[int](z < t.cells[j].key)
			}
		}
		return t.keys.Outside(z)
	})
}

// Batch is Search for each of zs.
func (t *Cache[T]) Batch(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		dst[k] = int32(t.Search(z))
	}
}
