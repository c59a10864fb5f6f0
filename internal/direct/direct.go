// Package direct is the paper's search in constant time.
//
// Cut the range of the keys into equal cells, so narrow that none holds more than q keys. A subtraction and
// a multiplication then give a query's cell, and a table gives the cell's first key. The map never decreases,
// however it rounds, so keys in earlier cells are below the query and keys in later cells are above it.
// Only the q keys of its own cell need a compare.
//
// That takes as many cells as the smallest gap fits into the range, so it suits edges that are fairly even.
package direct

import (
	"errors"
	"fmt"
	"math"
	"sort"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// mapSteps is the vector work from a query to its cell: load, clamp, scale, convert and store.
const mapSteps = 6

// The refusals. Each completes a sentence that starts with the algorithm's name.
var (
	errSpan     = errors.New("would need edges with a finite span")
	errClose32  = errors.New("would need edges that do not repeat or lie closer than float32 can resolve over their span")
	errClose64  = errors.New("would need edges that do not repeat or lie closer than float64 can resolve over their span")
	errFlushing = errors.New("would need subnormal floats, which are switched off in this thread")
)

type tooManyCells float64

func (cells tooManyCells) Error() string {
	return fmt.Sprintf("would need %.3g cells, and the most it can address is %d", float64(cells), MaxCells)
}

// fit finds a map with at most q keys in each cell, whose cells of cellBytes each fit the budget.
func fit[T number.Float](keys []T, q int, fused bool, cellBytes int, budget int64) (Fit[T], error) {
	f := Find(keys, q, fused, (budget-mem.CacheLine)/int64(cellBytes))
	switch {
	case !number.IsFinite(keys[len(keys)-1] - keys[0]):
		return f, errSpan
	case !number.FlushProof(f.Scale) && number.Flushing():
		return f, errFlushing
	case math.IsInf(f.Cells, 1) && number.Size[T]() == 4:
		return f, errClose32
	case math.IsInf(f.Cells, 1):
		return f, errClose64
	case f.Cells > MaxCells:
		return f, tooManyCells(f.Cells)
	case !f.OK:
		return f, search.TooLarge(mem.AlignedBytes[byte](int64(f.Cells) * int64(cellBytes)))
	}
	return f, nil
}

// A Gap table has a start for each cell, and compares the q keys from there on.
type Gap[T number.Float] struct {
	windows search.Windows[T]
	cells   Map[T]
}

// PlanGap plans a Gap table with at most q keys in each cell.
func PlanGap[T number.Float](m *cost.Machine, keys search.Keys[T], q int, fused bool, budget int64) (search.Plan, error) {
	windows, padding := search.Windows[T]{Keys: keys, Width: q}, keys.PaddedBytes(q)
	f, err := fit(keys.At, q, fused, windows.StartBytes(), budget-padding)
	var p search.Plan
	if err == nil {
		windows.Cells = int(f.Cells)
		p.Bytes, p.KeepsKeys = mem.AlignedBytes[byte](int64(f.Cells)*int64(windows.StartBytes())), padding == 0
		p.Table, p.Work = &Gap[T]{windows, f.Map}, m.Work().Steps(mapSteps).Load(p.Bytes).Plus(search.WindowWork(m, q*number.Size[T](), len(keys.At)))
	}
	return search.PlusBytes(p, err, padding)
}

// PlanSmallestGap plans the Gap table with the smallest q that fits. It doubles q and then bisects, which works
// because a larger q never takes more cells, rounding aside.
func PlanSmallestGap[T number.Float](r *search.Request[T]) (search.Plan, error) {
	plan := func(q int) (search.Plan, error) { return PlanGap(r.Machine, r.Keys, q, false, r.Budget) }
	fits := func(q int) bool {
		_, err := plan(q)
		return err == nil
	}
	low, high, n := 1, 1, len(r.Keys.At)
	for high < n && !fits(high) {
		low, high = high+1, min(2*high, n)
	}
	return plan(low + sort.Search(high-low, func(i int) bool { return fits(low + i) }))
}

// Build implements [search.Table].
func (t *Gap[T]) Build(k *kernel.Table[T]) {
	t.windows.Fill(k, t.cells.Cell)
	k.Linear = kernel.Linear[T]{Scale: t.cells.Scale, Origin: t.cells.Origin}
}

func (t *Gap[T]) String() string {
	return fmt.Sprintf("%d equal cells with at most %d of the edges each", t.windows.Cells, t.windows.Width)
}

// Search implements [search.Table]. Inlining it into Batch gains 1.3×.
func (t *Gap[T]) Search(z T) int {
	return hot.Inline(func() int {
		w := &t.windows
		if !w.Covers(z) {
			return w.AnswerOutside(z)
		}
		return int(w.Base) + search.CountWindow(w.At, w.Start(t.cells.Cell(z)), w.Width, z)
	})
}

// Batch implements [search.Table].
func (t *Gap[T]) Batch(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		dst[k] = int32(t.Search(z))
	}
}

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
