package fbs

import (
	"errors"
	"fmt"
	"math"
	"sort"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/linear"
)

// direct plans the paper's Direct family, whose cells are all equally wide.
type direct[T Float] struct{ fused bool }

// fit finds a linear map with at most q keys a cell, whose cells of cellSize bytes fit the budget.
func (d direct[T]) fit(p problem[T], q, cellSize int, budget int64) (linear.Fit[T], error) {
	fit := linear.Find(p.keys, q, d.fused, (budget-cacheLine)/int64(cellSize))
	switch {
	case fit.OK:
		return fit, nil
	case !floats.IsFinite(p.Last - p.First):
		return fit, errors.New("would need edges with a finite span")
	case math.IsInf(fit.Cells, 1):
		return fit, fmt.Errorf("would need cells of at most %d of the edges, which repeat or lie closer "+
			"than float%d can resolve over their span", q, 8*floats.Size[T]())
	case fit.Cells > linear.MaxCells:
		return fit, fmt.Errorf("would need %.3g cells, and the most it can address is %d", fit.Cells, linear.MaxCells)
	}
	return fit, fmt.Errorf("would need %.0f bytes for %.0f cells, and the memory limit leaves %d",
		fit.Cells*float64(cellSize)+cacheLine, fit.Cells, budget)
}

func (d direct[T]) planGap1(r *request[T]) (design[T], error) { return d.gap(r.whole, 1, r.budget) }
func (d direct[T]) planGap2(r *request[T]) (design[T], error) { return d.gap(r.whole, 2, r.budget) }

// planSmallestGap doubles q until the table fits, and then bisects: a larger q never takes more cells,
// rounding aside.
func (d direct[T]) planSmallestGap(r *request[T]) (design[T], error) {
	fits := func(q int) bool {
		_, err := d.gap(r.whole, q, r.budget)
		return err == nil
	}
	low, high := 1, 1
	for high < r.whole.Count && !fits(high) {
		low, high = high+1, min(2*high, r.whole.Count)
	}
	return d.gap(r.whole, low+sort.Search(high-low, func(i int) bool { return fits(low + i) }), r.budget)
}

// gap designs the search that compares q keys from the start of its cell.
func (d direct[T]) gap(p problem[T], q int, budget int64) (design[T], error) {
	size, padding := startSize(p.Count, q), paddedBytes(p.keys, q)
	fit, err := d.fit(p, q, size, budget-padding)
	if err != nil {
		return design[T]{}, err
	}
	cells := int(fit.Cells)
	build := map[int]func(problem[T], linear.Map[T], int, int) engine[T]{
		1: gapEngine[T, uint8], 2: gapEngine[T, uint16], 4: gapEngine[T, uint32],
	}[size]
	return design[T]{
		bytes: tableBytes[byte](int64(cells)*int64(size)) + padding, keepsKeys: padding == 0,
		goCost: 4 + goWindowCost(q),
		detail: fmt.Sprintf("%d equal cells hold at most %d of the edges each", cells, q),
		build:  func() engine[T] { return build(p, fit.Map, cells, q) },
	}, nil
}

func gapEngine[T Float, K start](p problem[T], m linear.Map[T], cells, q int) engine[T] {
	f, keys := p.frame, padded(p.keys, q)
	starts, table := newStarts[T, K](p, keys, cells, q, m.Cell)
	table.Scale, table.Origin = m.Scale, m.Origin
	return engine[T]{table: table,
		one: func(z T) int {
			if !f.covers(z) {
				return f.uncovered(z)
			}
			return f.Base + finish(keys, int(starts[m.Cell(z)]), q, z)
		},
		many: func(dst []int32, zs []T) {
			for k, z := range zs[:len(dst)] {
				if f.covers(z) {
					dst[k] = int32(starts[m.Cell(z)])
				} else {
					dst[k] = f.outerStart(len(keys)-q, z)
				}
			}
			bisectBatch(&f, keys, q+1, dst, zs)
		},
	}
}

// A cachedCell holds the first key in or after it, and the answer for queries below that key.
// On amd64 it is two floats wide, as the kernels expect.
type cachedCell[T Float] struct {
	key    T
	answer int32
}

func (c *cachedCell[T]) search(z T) int { return int(c.answer) + b2i(c.key <= z) }

func (d direct[T]) planCache(r *request[T]) (design[T], error) {
	p, m := r.whole, r.machine
	fit, err := d.fit(p, 1, 2*floats.Size[T](), r.budget)
	if err != nil {
		return design[T]{}, err
	}
	bytes := tableBytes[cachedCell[T]](int64(fit.Cells))
	felt := bytes
	if m.isa != Portable && m.lanes() <= 4 { // its loop is then so much the shortest that it overlaps far more misses
		felt /= 2
	}
	return design[T]{
		bytes: bytes, cost: m.ops(12) + m.load(felt), goCost: 4 + m.misses(bytes),
		detail: fmt.Sprintf("the edges are even enough for %.0f equal cells to hold at most one each", fit.Cells),
		build:  func() engine[T] { return cacheEngine(p, fit.Map, int(fit.Cells)) },
	}, nil
}

func cacheEngine[T Float](p problem[T], m linear.Map[T], n int) engine[T] {
	cells := allocate[cachedCell[T]](n)
	for _, key := range p.keys { // mark, then sweep: neither loop has a branch to mispredict
		cells[m.Cell(key)].answer = 1
	}
	next := 0
	for j, c := range cells {
		cells[j] = cachedCell[T]{p.keys[next], int32(p.Base + next)}
		next += int(c.answer)
	}
	f, table := p.frame, p.table(nil)
	table.Cells, table.Scale, table.Origin = bytesOf(cells), m.Scale, m.Origin
	e := engine[T]{table: table,
		one: func(z T) int {
			if !f.covers(z) {
				return f.uncovered(z)
			}
			return cells[m.Cell(z)].search(z)
		},
		many: func(dst []int32, zs []T) {
			for k, z := range zs[:len(dst)] {
				if f.covers(z) {
					dst[k] = int32(cells[m.Cell(z)].search(z))
				} else {
					dst[k] = int32(f.uncovered(z))
				}
			}
		},
	}
	if !m.Fused { // math.FMA may be a call, whose stack frame slows this shortest of searches
		e.one = func(z T) int {
			if !f.covers(z) {
				return f.uncovered(z)
			}
			return cells[m.PlainCell(z)].search(z)
		}
	}
	return e
}
