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
// has one answer throughout. So has a cell that starts at its key, which may therefore repeat.
type word interface{ uint32 | uint64 }

// planBinade starts cells at the repeated keys, which is cheap where they are round numbers or crowd
// the floats. Otherwise it does better to drop the repeats.
func planBinade[T Float](r *request[T]) (design[T], error) {
	d, err := designBinade(r.machine, r.interior, r.budget)
	if err == nil && d.cost <= r.machine.leastLookupCost()+rereadCycles {
		return d, nil
	}
	if run := r.repeats().longest; run > maxWindowRun || run > 1 && err != nil {
		if reduced, failed := r.planDistinct(1, designBinade[T]); failed == nil && (err != nil || reduced.cost < d.cost) {
			return reduced, nil
		}
	}
	return d, err
}

func designBinade[T Float](m machine, p problem[T], budget int64) (design[T], error) {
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
		detail: fmt.Sprintf("%v hold at most one distinct edge each", c),
		build:  func() engine[T] { return build(p, c, uint(s)) },
	}, nil
}

// newWords marks each cell with its number of keys, above the low s bits of their ordinal.
// A sweep then turns marks into words. Neither loop has a branch to mispredict.
func newWords[T Float, W word](p problem[T], c pricedCut[T], m *binadeMap[T], s uint) []W {
	words, low := allocate[W](int(c.cells)), W(1)<<s-1
	for _, key := range p.keys {
		u := m.ordinal(key)
		mark := &words[m.cell(u)]
		*mark = (*mark | low) + 1 + W(u)&low
	}
	answer, rest := W(p.Base)<<s, words
	for leaf := range c.leaves() {
		start, length := W(leaf.from)<<leaf.shift, W(1)<<leaf.shift
		for j, mark := range rest[:leaf.parts()] {
			answer += mark &^ low
			rest[j] = answer - (start + mark&(length-1))
			start += length
		}
		rest = rest[leaf.parts():]
	}
	return words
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
