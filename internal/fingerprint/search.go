package fingerprint

import (
	"math"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Search implements [search.Table]. Once a table outgrows the caches, what counts is how many searches the CPU has in
// flight. So this is the fewest instructions for a usual query, and leaves all others to a call.
func (t *Table[T, S]) Search(z T) int {
	return hot.Inline(func() int {
		m, u := &t.positions, number.Order(z)
		x, s := uint64(u-m.from), &m.only
		if x >= m.span {
			return t.searchAny(z)
		}
		if len(m.segments) > 1 {
			if s = &m.segments[segmentOf[S](&m.Segments, x)]; S(u) < s.low || S(u) > s.high {
				return t.searchAny(z)
			}
		}
		position := s.position(uint64(u) - uint64(s.low))
		c, q := &t.cells[position>>32], queryPrint(position)
		above := countAbove(&c.prints, q)
		// The last key that z may have passed. If their fingerprints tie, that key settles a query on it.
		if last := int(c.end) - int(above) - 1; last >= 0 {
			if nearest := uint64(c.prints[above]); nearest < q || nearest == q && t.keys.At[last] <= z {
				return int(t.keys.Base) + last + 1
			}
		}
		return int(t.keys.Base) + t.resolve(position, z)
	})
}

// queryPrint is generic only so that it is inlined: see package hot.
func queryPrint[P ~uint64](position P) P { return position>>(32-printBits)&printMask | 1 }

// countAbove counts the fingerprints above q, but for the last. It takes eight at once, which is mostly enough.
func countAbove[Q ~uint64](p *[slots]uint16, q Q) uint64 {
	return hot.InlinePart(func() uint64 {
		const ones, tops = 0x0001_0001_0001_0001, 0x8000_8000_8000_8000
		toTop := (uint64(q) ^ printMask) * ones // carries into the top bit of each that is
		low := uint64(p[0]) | uint64(p[1])<<16 | uint64(p[2])<<32 | uint64(p[3])<<48
		high := uint64(p[4]) | uint64(p[5])<<16 | uint64(p[6])<<32 | uint64(p[7])<<48
		above := ((low+toTop)&tops>>15 + (high+toTop)&tops>>15) * ones >> 48
		for above >= 8 && above < slots-1 && Q(p[above]) > q {
			above++
		}
		return above
	})
}

// searchAny is Search for any query.
func (t *Table[T, S]) searchAny(z T) int {
	if !t.keys.Covers(z) {
		return t.keys.Outside(z)
	}
	return int(t.keys.Base) + t.resolve(t.positions.of(S(number.Order(z))), z)
}

// resolve returns the count for z. It bisects the keys that the cell leaves in doubt, if there are any.
func (t *Table[T, S]) resolve(position uint64, z T) int {
	from, to := t.doubt(position)
	if from == to {
		return from
	}
	return search.Bisect(t.keys.At, from, to-from, z)
}

// doubt returns the least and the most that the count at a position can be.
func (t *Table[T, S]) doubt(position uint64) (from, to int) {
	c, q := &t.cells[position>>32], queryPrint(position)
	above := int(countAbove(&c.prints, q)) + hot.Bit[int](uint64(c.prints[slots-1]) > q)
	notBelow := above
	for notBelow < slots && uint64(c.prints[notBelow]) == q {
		notBelow++
	}
	if c.end >= 0 {
		return int(c.end) - notBelow, int(c.end) - above
	}
	start, end := int(t.cells[position>>32-1].end&math.MaxInt32), int(c.end&math.MaxInt32)
	step := stride(end - start)
	return max(end-(notBelow+1)*step+1, start), end - above*step
}

// Batch implements [search.Table]. Go cannot prefetch, so each kind of miss has a short loop of its own,
// of which the CPU overlaps many turns.
func (t *Table[T, S]) Batch(counts []int32, zs []T) {
	const fewQueries = 32 // which do not repay clearing the buffer
	if len(zs) < fewQueries {
		for k, z := range zs {
			counts[k] = int32(t.Search(z))
		}
		return
	}
	var positions [search.Block]uint64
	var doubts [search.Block + 1]uint8
	for k, z := range zs {
		positions[k] = t.positions.of(S(number.Order(z)))
	}
	t.loadEnds(counts, positions[:len(zs)])
	n := 0
	for k, position := range positions[:len(zs)] {
		prints, q := &t.cells[position>>32].prints, queryPrint(position)
		above := countAbove(prints, q)
		nearest := uint64(prints[above])
		counts[k] -= int32(above)
		if nearest > q || counts[k] <= 0 {
			counts[k] = int32(t.resolve(position, zs[k]))
			continue
		}
		doubts[n], n = uint8(k), n+hot.Bit[int](nearest == q)
	}
	for _, k := range doubts[:n] {
		if zs[k] < t.keys.At[counts[k]-1] {
			counts[k] = int32(t.resolve(positions[k], zs[k]))
		}
	}
	t.keys.Settle(counts, zs)
}

//go:noinline
func (t *Table[T, S]) loadEnds(ends []int32, positions []uint64) {
	cells := t.cells
	for k, position := range positions[:len(ends)] {
		ends[k] = cells[position>>32].end
	}
}
