// Package window lets a cell hold several keys, and finishes the search with one vector compare.
//
// If no two keys may share a cell, the cells must be as narrow as the smallest gap. Among random or clustered keys, that
// gap is tiny. Here a cell may hold as many keys as fit in 32 or 64 bytes. The cell says where they start, and the search
// compares the query with that whole window at once. Keys of later cells are above the query, so it does no harm if the
// window reaches them. That takes a second load, but far fewer cells.
//
// The cells are those of package direct or of package binade.
package window

import (
	"fmt"

	"github.com/fbs/fbs/internal/binade"
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/direct"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// NarrowBytes and wideBytes are the sizes of window for which there are kernels.
const NarrowBytes, wideBytes = 32, 64

// LeastWork returns a lower bound on what a search among that many keys takes, with a window of that many bytes.
func LeastWork(m *cost.Machine, keys, bytes int) cost.Work {
	return binade.LeastWork(m, keys).Plus(search.WindowWork(m, bytes, keys))
}

// plan returns the cheaper of the plans that planWidth makes for the two sizes of window.
func plan[T number.Float](
	r *search.Request[T], planWidth func(keys search.Keys[T], width int, budget int64) (search.Plan, error),
) (search.Plan, error) {
	return r.PlanDistinct(search.ShortRun, func(keys search.Keys[T], budget int64) (search.Plan, error) {
		narrow, narrowErr := planWidth(keys, NarrowBytes/number.Size[T](), budget)
		if narrowErr == nil && !LeastWork(r.Machine, len(keys.At), wideBytes).WorthAnotherPass(narrow.Work) {
			return narrow, nil
		}
		wide, err := planWidth(keys, wideBytes/number.Size[T](), budget)
		if narrowErr == nil && (err != nil || narrow.Work.BatchCycles() <= wide.Work.BatchCycles()) {
			return narrow, nil
		}
		return wide, err
	})
}

// PlanDirect plans equal cells with windows.
func PlanDirect[T number.Float](r *search.Request[T]) (search.Plan, error) {
	return plan(r, func(keys search.Keys[T], width int, budget int64) (search.Plan, error) {
		return direct.PlanGap(r.Machine, keys, width, false, budget)
	})
}

// A Binade table has the cells of package binade, with windows.
type Binade[T number.Float] struct {
	windows search.Windows[T]
	cells   binade.Map[T]
}

// PlanBinade plans a Binade table.
func PlanBinade[T number.Float](r *search.Request[T]) (search.Plan, error) {
	return plan(r, func(keys search.Keys[T], width int, budget int64) (search.Plan, error) {
		windows, padding := search.Windows[T]{Keys: keys, Width: width}, keys.PaddedBytes(width)
		f, err := binade.Limits[T]{
			Machine: r.Machine, Keys: keys, Width: width,
			MaxShift: 8*number.Size[T]() - 1, CellBytes: windows.StartBytes(), Budget: budget - padding, Scratch: &r.Scratch,
		}.Cheapest()
		var p search.Plan
		if err == nil {
			windows.Cells = f.Map.Cells()
			p = search.Plan{Table: &Binade[T]{windows, f.Map}, Bytes: f.Bytes, Work: f.Work.Plus(search.WindowWork(r.Machine, width*number.Size[T](), len(keys.At))), KeepsKeys: padding == 0}
		}
		return search.PlusBytes(p, err, padding)
	})
}

// Build implements [search.Table].
func (t *Binade[T]) Build(k *kernel.Table[T]) {
	t.cells.Build(k)
	t.windows.Fill(k, func(key T) int { return t.cells.Cell(t.cells.Ordinal(number.Bits(key))) })
	k.Ends.First = number.Prev(k.Ends.First) // A kernel clamps all smaller queries to this, which has not passed the first key.
}

func (t *Binade[T]) String() string {
	return fmt.Sprintf("%d cells with at most %d of the edges each", t.windows.Cells, t.windows.Width)
}

// Search implements [search.Table]. Inlining it into Batch gains 1.1×.
func (t *Binade[T]) Search(z T) int {
	return hot.Inline(func() int {
		w, u := &t.windows, t.cells.Ordinal(number.Bits(z))
		if !t.cells.Covers(u) {
			return w.AnswerOutside(z)
		}
		return int(w.Base) + search.CountWindow(w.At, w.Start(t.cells.Cell(u)), w.Width, z)
	})
}

// Batch implements [search.Table].
func (t *Binade[T]) Batch(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		dst[k] = int32(t.Search(z))
	}
}
