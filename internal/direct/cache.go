package direct

import (
	"fmt"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// compareSteps is the vector work from the cells to the answers: separate keys from answers, compare, add and store.
const compareSteps = 6

// A Cache table has at most one key in each cell, and stores that key in the cell itself, which saves a load.
type Cache[T number.Float] struct {
	keys      search.Keys[T]
	cellMap   Map[T]
	cellCount int
	cells     []cachedCell[T]
}

// A cachedCell holds the first key in or after it, and the answer for a query that is not below that key.
// NaN is below nothing, so the last cell answers it too. On architectures with kernels, a cell is as wide as two keys.
type cachedCell[T number.Float] struct {
	key    T
	answer int32
}

// LeastCacheWork returns a lower bound on what a Cache table takes, which has at least a cell for each of that many keys.
func LeastCacheWork(m *cost.Machine, keys int) cost.Work {
	return cacheWork(m, 2*int64(keys)*int64(m.KeyBytes))
}

func cacheWork(m *cost.Machine, bytes int64) cost.Work {
	return m.Work().Steps(mapSteps + compareSteps).Load(bytes)
}

// PlanCache plans a Cache table.
func PlanCache[T number.Float](r *search.Request[T], fused bool) (search.Plan, error) {
	f, err := fit(r.Keys.At, 1, fused, int(mem.SizeOf[cachedCell[T]]()), r.Budget)
	if err != nil {
		return search.Plan{}, err
	}
	t, bytes := &Cache[T]{keys: r.Keys, cellMap: f.Map, cellCount: int(f.Cells)}, mem.AlignedBytes[cachedCell[T]](int64(f.Cells))
	return search.Plan{Table: t, Bytes: bytes, Work: cacheWork(r.Machine, bytes)}, nil
}

// Build implements [search.Table].
func (t *Cache[T]) Build(k *kernel.Table[T]) {
	cells, keys := mem.Aligned[cachedCell[T]](t.cellCount), t.keys.At
	// The first loop marks the cells that have a key, and the second counts the marks. Neither has a branch to mispredict.
	for _, key := range keys {
		cells[t.cellMap.Cell(key)].answer = 1
	}
	next := int32(0)
	for j, c := range cells {
		cells[j] = cachedCell[T]{keys[next], t.keys.Base + next + 1}
		next += c.answer
	}
	t.cells = cells
	k.Ends, k.Cells, k.Linear = t.keys.Ends, mem.Bytes(cells), kernel.Linear[T]{Scale: t.cellMap.Scale, Origin: t.cellMap.Origin}
}

func (t *Cache[T]) String() string {
	return fmt.Sprintf("%d equal cells with at most one edge each", t.cellCount)
}

// Search implements [search.Table]. Inlining it into Batch gains 1.35×.
func (t *Cache[T]) Search(z T) int {
	return hot.Inline(func() int {
		if t.keys.Covers(z) {
			if j := uint(t.cellMap.Cell(z)); j < uint(len(t.cells)) { // This fails only if subnormals were switched off after the build.
				return int(t.cells[j].answer) - number.Bit[int](z < t.cells[j].key)
			}
		}
		return t.keys.AnswerOutside(z)
	})
}

// Batch implements [search.Table].
func (t *Cache[T]) Batch(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		dst[k] = int32(t.Search(z))
	}
}
