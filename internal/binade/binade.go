// Package binade finds a query's cell from its bits, which suits edges that span many powers of two.
//
// The bits of a positive float, read as an integer, grow with its value: call that its ordinal. Each power
// of two, or binade, has as many ordinals as the next. The map cuts the ordinals into equal segments, and
// each segment into cells as wide as its own keys allow:
//
//	cell = ordinal>>shift + offset        with the shift and the offset of its segment
//
// Nothing rounds, and the map never decreases. So keys in earlier cells are below the query, keys in later
// cells are above it, and only the key in its own cell needs a compare.
//
// # An example
//
// Take float32 edges 0, 1, 1.25, 1.5, 3, 100. The first and the last are left to two compares. The others are
//
//	key      1            1.25         1.5          3
//	ordinal  0x3f800000   0x3fa00000   0x3fc00000   0x40400000
//
// Let the segments be the binades, of 2^23 ordinals each. The map starts at the float below 1, which stands
// for all smaller queries. Two keys fall in different cells if the shift spares a bit in which they differ:
// 1 and 1.25 differ only in bit 21, so their segment has a shift of 21.
//
//	segment    shift   offset   cells
//	below 1    23      -126     0
//	[1, 2)     21      -507     1 to 4, for [1, 1.25), [1.25, 1.5), [1.5, 1.75) and [1.75, 2)
//	[2, 4)     23      -123     5
//
// The query 2.5 is 0x40200000, so its cell is 128 - 123 = 5. That cell holds the key 3, below which the
// answer is 3. One word does for both: with 29 bits left beside an answer of three bits,
//
//	word   = (3+1)<<29 - 0x40400000     = 0x3fc00000
//	answer = (word + 0x40200000) >> 29  = 0x7fe00000 >> 29 = 3
//
// From the ordinal of 3 on, the sum reaches 0x80000000, and the answer is 4.
package binade

import (
	"cmp"
	"fmt"
	"math/bits"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	wordSteps = 5 // the vector work from a word to an answer: load the ordinal, add, shift, add and store
	endSteps  = 4 // the vector work for the outer keys: two compares and two blends
)

// LeastWork returns a lower bound on what any search through cells takes.
func LeastWork(m *cost.Machine, _ int) cost.Work {
	return m.Work().Steps(ordinalSteps + wordSteps).Load(0)
}

// A Table has at most one distinct key in a cell, and one word for each cell. If i is the answer below that key, then
//
//	word = (i+1)<<wordShift - ordinal(key)
//
// So (word + ordinal(z)) >> wordShift is i for z < key, and i+1 from there on. That holds while the two ordinals are at
// most 1<<wordShift apart, and so no cell is longer than that.
//
// A cell without a key has the same answer throughout, and so has a cell that starts exactly at its key.
// The key of such a cell may be repeated.
type Table[T number.Float] struct {
	keys       search.Keys[T]
	cells      Map[T]
	words      []T // These are integers. T only gives them the width of a key.
	wordShift  uint8
	outerKeys  bool  // the cells cover the first and the last key too
	answerBias int32 // added to each answer, since a word cannot hold -1
}

// Plan plans the cheapest table that fits the budget.
//
// It first tries to start a cell at each repeated key. That takes few cells if those keys are round numbers, or if they
// are so dense that neighbouring floats are keys too. Otherwise a table over the distinct keys is cheaper.
func Plan[T number.Float](r *search.Request[T]) (search.Plan, error) {
	if outerKeysAreNear(r) {
		// Leaving out keys that are so near makes the cells at most twice as wide, and their range a fifth shorter.
		const mostSaved = 4
		p, err := plan(r, r.Keys, true, r.Budget)
		needed := cmp.Or(search.BytesNeeded(err), offsetMask*int64(number.Size[T]()))
		if err == nil || needed/mostSaved > r.Budget {
			return p, err
		}
	}
	p, err := plan(r, r.Inner, false, r.Budget)
	goodEnough := err == nil && (!LeastWork(r.Machine, 0).WorthAnotherPass(p.Work) || r.LongestRun() <= search.ShortRun)
	if goodEnough || r.LongestRun() == 1 {
		return p, err
	}
	distinct, distinctErr := r.PlanDistinct(1, func(keys search.Keys[T], budget int64) (search.Plan, error) {
		return plan(r, keys, false, budget)
	})
	if err != nil || distinctErr == nil && distinct.Work.BatchCycles() < p.Work.BatchCycles() {
		return distinct, distinctErr
	}
	return p, nil
}

// outerKeysAreNear reports whether cells for the first and the last key too would take little more room.
// Then the kernel can skip its two compares with them.
func outerKeysAreNear[T number.Float](r *search.Request[T]) bool {
	const (
		extraRange = 4 // The outer keys may lengthen the range of the cells by one part in this many.
		narrower   = 2 // Their gaps may be this many times narrower than the next gaps in.
	)
	keys, n := r.Keys.At, len(r.Keys.At)
	if n < 4 || len(r.Inner.At) != n-2 || !number.IsFinite(keys[0]) || !number.IsFinite(keys[n-1]) ||
		needsFold(keys[0]) != needsFold(keys[1]) {
		return false
	}
	o := newOrdinals(r.Keys)
	gap := func(i, j int) uint64 { return o.of(keys[j]) - o.of(keys[i]) }
	return o == newOrdinals(r.Inner) && gap(0, 1)+gap(n-2, n-1) <= gap(1, n-2)/extraRange &&
		gap(0, 1) >= gap(1, 2)/narrower && gap(n-2, n-1) >= gap(n-3, n-2)/narrower && r.LongestRun() == 1
}

// plan plans a table for these keys. outerKeys says that they include the first and the last.
func plan[T number.Float](r *search.Request[T], keys search.Keys[T], outerKeys bool, budget int64) (search.Plan, error) {
	bias, size := int32(0), number.Size[T]()
	if outerKeys {
		bias = keys.Base
	}
	wordShift := 8*size - max(bits.Len32(uint32(keys.Base-bias+keys.Count)), 1) // all the bits that the answers leave
	f, err := Limits[T]{Machine: r.Machine, Keys: keys, Width: 1, MaxShift: wordShift, CellBytes: size, Budget: budget, Scratch: &r.Scratch}.Cheapest()
	if err != nil {
		return search.Plan{}, err
	}
	t, work := &Table[T]{keys: keys, cells: f.Map, wordShift: uint8(wordShift), outerKeys: outerKeys, answerBias: bias}, f.Work.Steps(wordSteps)
	if !outerKeys {
		work = work.Steps(endSteps).Branch(search.OutsideShare(len(keys.At)))
	}
	return search.Plan{Table: t, Bytes: f.Bytes, Work: work}, nil
}

// Build implements [search.Table].
func (t *Table[T]) Build(k *kernel.Table[T]) {
	t.cells.Build(k)
	t.words = mem.Aligned[T](t.cells.Cells())
	t.fill()
	t.keys.At = nil // No search reads the keys, and they may be a copy without repeats.
	k.Ends, k.Cells, k.Binade.WordShift, k.Binade.OuterKeys = t.keys.Ends, mem.Bytes(t.words), uint32(t.wordShift), t.outerKeys
	k.Ends.First = number.Prev(k.Ends.First) // A kernel clamps all smaller queries to this, which has not passed the first key.
}

// fill stores the words. The word of a key also serves the empty cells after it, for as long as it reaches. So each multiple of
// 1<<wordShift among the ordinals, where some cell always starts, gets a word of its own too.
func (t *Table[T]) fill() {
	m, words, shift := &t.cells, t.words, t.wordShift&63
	answer := uint64(t.keys.Base-t.answerBias) << shift // from the previous key on, shifted as in a word
	from, last := 0, m.low                              // the cell and the ordinal of the previous word
	for _, key := range t.keys.At {
		for u := m.Ordinal(number.Bits(key)); ; {
			next, isKey := u, u>>shift == last>>shift
			if !isKey {
				next = (last>>shift + 1) << shift
			}
			to := m.Cell(next)
			mem.FillAhead(words, from, to, number.FromBits[T](answer-last))
			if from, last = to, next; isKey {
				break
			}
		}
		answer += 1 << shift
	}
	mem.Fill(words[from:], number.FromBits[T](answer-last))
}

func (t *Table[T]) String() string {
	return fmt.Sprintf("%d cells with at most one distinct edge each", t.cells.Cells())
}

// Search implements [search.Table]. Inlining it into Batch gains 1.15×.
func (t *Table[T]) Search(z T) int {
	return hot.Inline(func() int {
		u := t.cells.Ordinal(number.Bits(z))
		if !t.cells.Covers(u) {
			return t.keys.AnswerOutside(z)
		}
		sum := (number.Bits(t.words[t.cells.Cell(u)]) + u) & (2*number.SignBit[T]() - 1) // It wraps around at the width of T.
		return int(sum>>(t.wordShift&63)) + int(t.answerBias)
	})
}

// Batch implements [search.Table].
func (t *Table[T]) Batch(dst []int32, zs []T) {
	for k, z := range zs[:len(dst)] {
		dst[k] = int32(t.Search(z))
	}
}
