package fbs

import (
	"fmt"
	"math/bits"

	"github.com/fbs/fbs/internal/floats"
)

// A word is a whole cell of Binade, as wide as a float. With i the answer below the cell's key,
//
//	word = (i+1)<<s - ordinal(key), so (word + ordinal(z)) >> s is i for z < key, and i+1 from there on.
//
// That holds while the two ordinals are at most 1<<s apart, so no cell is longer. A cell without a key
// takes one just out of reach.
type word interface{ uint32 | uint64 }

func planBinade[T Float](r *request[T]) (design[T], error) {
	return r.planDistinct(1, func(m machine, p problem[T], budget int64) (design[T], error) {
		size, build := floats.Size[T](), binadeEngine[T, uint64]
		if size == 4 {
			build = binadeEngine[T, uint32]
		}
		s := 8*size - max(bits.Len(uint(p.Base+p.Count)), 1) // all the bits that the answers leave
		c, err := cutter[T]{machine: m, keys: p.keys, q: 1, maxShift: s, cellSize: size, budget: budget}.cheapest()
		if err != nil {
			return design[T]{}, err
		}
		return design[T]{
			bytes: c.bytes, cost: c.cost + m.ops(7) + m.outerCost(p.Count), goCost: 6 + outerMispredicts(p.Count),
			detail: fmt.Sprintf("%v hold at most one edge each", c),
			build:  func() engine[T] { return build(p, c, uint(s)) },
		}, nil
	})
}

func newWords[T Float, W word](p problem[T], c pricedCut[T], m *binadeMap[T], s uint) []W {
	words := allocate[W](int(c.cells))
	for _, key := range p.keys { // mark, then sweep: neither loop has a branch to mispredict
		u := m.ordinal(key)
		words[m.cell(u)] = W(u&(1<<s-1)) + 1
	}
	next, unit, rest := W(p.Base+1)<<s, W(1)<<s, words
	for leaf := range c.leaves() {
		next = sweep(rest[:leaf.parts()], W(leaf.from)<<leaf.shift, W(1)<<leaf.shift, next, unit)
		rest = rest[leaf.parts():]
	}
	return words
}

// sweep turns the marks of consecutive cells into words. next is (i+1)<<s for the first, and unit is 1<<s.
func sweep[W word](cells []W, start, length, next, unit W) W {
	for j, mark := range cells {
		key, step := (mark-1)&(length-1), unit
		if mark == 0 {
			key, step = unit, 0
		}
		cells[j] = next - (start + key)
		next, start = next+step, start+length
	}
	return next
}

func binadeEngine[T Float, W word](p problem[T], c pricedCut[T], s uint) engine[T] {
	f, m, table := p.frame, c.build(), p.table(nil)
	words := newWords[T, W](p, c, m, s)
	m.describe(&table)
	table.Cells, table.WordShift = bytesOf(words), int(s)
	return engine[T]{table: table,
		one: func(z T) int {
			if !f.covers(z) {
				return f.uncovered(z)
			}
			u := m.ordinal(z)
			return int(uint64(words[m.cell(u)]+W(u)) >> (s & 63))
		},
		many: func(dst []int32, zs []T) {
			for k, z := range zs[:len(dst)] {
				if f.covers(z) {
					u := m.ordinal(z)
					dst[k] = int32(uint64(words[m.cell(u)]+W(u)) >> (s & 63))
				} else {
					dst[k] = int32(f.uncovered(z))
				}
			}
		},
	}
}
