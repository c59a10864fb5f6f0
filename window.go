package fbs

import (
	"fmt"

	"github.com/fbs/fbs/internal/floats"
)

// windowBytes are the sizes of window for which there are kernels.
var windowBytes = [...]int{32, 64}

// maxWindowRun is the longest run of equal keys that fits every window.
const maxWindowRun = 4

// A windowPlanner designs a search for p with at most q keys a cell.
type windowPlanner[T Float] func(p problem[T], q int, budget int64) (design[T], error)

// planWindow returns the cheapest of the designs that plan makes for each size of window.
// Their costs must leave out the window itself.
func planWindow[T Float](r *request[T], plan windowPlanner[T]) (design[T], error) {
	return r.planDistinct(maxWindowRun, func(m machine, p problem[T], budget int64) (best design[T], err error) {
		for _, bytes := range windowBytes {
			finishing := m.window(bytes, tableBytes[T](int64(p.Count))) + m.outerCost(p.Count)
			if best.build != nil && best.cost <= finishing+m.leastLookupCost()+rereadCycles {
				break
			}
			var d design[T]
			d, err = plan(p, bytes/floats.Size[T](), budget)
			if d.cost += finishing; err == nil && (best.build == nil || d.cost < best.cost) {
				best = d
			}
		}
		if best.build == nil {
			return best, err
		}
		return best, nil
	})
}

func planDirectWindow[T Float](r *request[T]) (design[T], error) {
	return planWindow(r, func(p problem[T], q int, budget int64) (design[T], error) {
		d, err := direct[T]{}.gap(p, q, budget)
		d.cost = r.machine.ops(14) + r.machine.load(d.bytes)
		return d, err
	})
}

func planBinadeWindow[T Float](r *request[T]) (design[T], error) {
	return planWindow(r, func(p problem[T], q int, budget int64) (design[T], error) {
		size, padding := startSize(p.Count, q), paddedBytes(p.keys, q)
		c, err := cutter[T]{
			machine: r.machine, keys: p.keys, q: q, maxShift: 8*floats.Size[T]() - 1, cellSize: size, budget: budget - padding,
		}.cheapest()
		if err != nil {
			return design[T]{}, err
		}
		build := map[int]func(problem[T], pricedCut[T], int) engine[T]{
			1: binadeWindowEngine[T, uint8], 2: binadeWindowEngine[T, uint16], 4: binadeWindowEngine[T, uint32],
		}[size]
		return design[T]{
			bytes: c.bytes + padding, keepsKeys: padding == 0,
			cost: c.cost + r.machine.ops(8), goCost: 6 + outerMispredicts(p.Count) + goWindowCost(q),
			detail: fmt.Sprintf("%v hold at most %d of the edges each", c, q),
			build:  func() engine[T] { return build(p, c, q) },
		}, nil
	})
}

func binadeWindowEngine[T Float, K start](p problem[T], c pricedCut[T], q int) engine[T] {
	f, keys, m := p.frame, padded(p.keys, q), c.build()
	starts, table := newStarts[T, K](p, keys, int(c.cells), q, func(z T) int { return int(m.cell(m.ordinal(z))) })
	m.describe(&table)
	return engine[T]{table: table,
		one: func(z T) int {
			if !f.covers(z) {
				return f.uncovered(z)
			}
			return f.Base + finish(keys, int(starts[m.cell(m.ordinal(z))]), q, z)
		},
		many: func(dst []int32, zs []T) {
			for k, z := range zs[:len(dst)] {
				if f.covers(z) {
					dst[k] = int32(starts[m.cell(m.ordinal(z))])
				} else {
					dst[k] = f.outerStart(len(keys)-q, z)
				}
			}
			bisectBatch(&f, keys, q+1, dst, zs)
		},
	}
}
