package fingerprint

import (
	"math"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Search implements [search.Table]. Once a table outgrows the caches, what counts is how many searches the CPU has in
// flight. So this takes the fewest instructions for a usual query, and leaves all others to a call.
func (t *Table[T, S]) Search(z T) int {
	m, u := &t.positions, number.Order(z)
	x, s := uint64(u-m.usualFrom), &m.onlySegment
	if x >= m.usualSpan {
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
	// This is the last key that z may have passed. It is negative if the cell is crowded. If its fingerprint ties with
	// that of z, the query is most likely on the key, which one compare confirms.
	if last := int(c.end) - int(above) - 1; last >= 0 {
		if nearest := uint64(c.prints[above]); nearest < q || nearest == q && t.keys.At[last] <= z {
			return int(t.keys.Base) + last + 1
		}
	}
	return int(t.keys.Base) + t.resolve(position, z)
}

// countAbove counts the fingerprints above q in all slots but the last. Inlining it gains 1.1× in a batch.
//
// It takes the first eight slots as two words of four, which is mostly enough. Adding the complement of q to a
// fingerprint carries into its top bit exactly if it is above q. One multiplication then sums those bits.
func countAbove(p *[slots]uint16, q uint64) uint64 {
	return hot.InlinePart(func() uint64 {
		const ones, tops = 0x0001_0001_0001_0001, 0x8000_8000_8000_8000
		complement := (q ^ printMask) * ones
		low := uint64(p[0]) | uint64(p[1])<<16 | uint64(p[2])<<32 | uint64(p[3])<<48
		high := uint64(p[4]) | uint64(p[5])<<16 | uint64(p[6])<<32 | uint64(p[7])<<48
		above := ((low+complement)&tops>>15 + (high+complement)&tops>>15) * ones >> 48
		for above >= 8 && above < slots-1 && uint64(p[above]) > q {
			above++
		}
		return above
	})
}

// searchAny is Search for any query.
func (t *Table[T, S]) searchAny(z T) int {
	if !t.keys.Covers(z) {
		return t.keys.AnswerOutside(z)
	}
	return int(t.keys.Base) + t.resolve(t.positions.of(S(number.Order(z))), z)
}

// resolve returns the count for z. It bisects the keys that the cell leaves in doubt, if there are any.
func (t *Table[T, S]) resolve(position uint64, z T) int {
	from, to := t.countRange(position)
	if from == to {
		return from
	}
	return search.Bisect(t.keys.At, from, to-from, z)
}

// countRange returns the least and the most that the count at a position can be, going by its cell alone.
func (t *Table[T, S]) countRange(position uint64) (from, to int) {
	c, q := &t.cells[position>>32], queryPrint(position)
	above := int(countAbove(&c.prints, q)) + number.Bit[int](uint64(c.prints[slots-1]) > q)
	notBelow := above
	for notBelow < slots && uint64(c.prints[notBelow]) == q {
		notBelow++
	}
	if c.end >= 0 {
		return int(c.end) - notBelow, int(c.end) - above
	}
	// In a crowded cell, each fingerprint stands for a stride of keys.
	start, end := int(t.cells[position>>32-1].end&math.MaxInt32), int(c.end&math.MaxInt32)
	step := stride(end - start)
	return max(end-(notBelow+1)*step+1, start), end - above*step
}

// Batch implements [search.Table]. Go cannot prefetch, so the cells and the keys are each read in a short loop of
// their own. The CPU overlaps the misses of many turns of such a loop.
func (t *Table[T, S]) Batch(counts []int32, zs []T) {
	const fewQueries = 32 // Fewer do not repay clearing the buffers.
	if len(zs) < fewQueries {
		for k, z := range zs {
			counts[k] = int32(t.Search(z))
		}
		return
	}
	var positions [search.Block]uint64
	var tied [search.Block]uint8 // the queries whose fingerprint ties with that of a key
	for k, z := range zs {
		positions[k] = t.positions.of(S(number.Order(z)))
	}
	for k, position := range positions[:len(zs)] {
		counts[k] = t.cells[position>>32].end
	}
	n := 0
	for k, position := range positions[:len(zs)] {
		prints, q := &t.cells[position>>32].prints, queryPrint(position)
		above := countAbove(prints, q)
		nearest := uint64(prints[above])
		counts[k] -= int32(above)
		if nearest > q || counts[k] <= 0 { // The cell is full or crowded, or no key is below the query.
			counts[k] = int32(t.resolve(position, zs[k]))
			continue
		}
		tied[n], n = uint8(k), n+number.Bit[int](nearest == q)
	}
	for _, k := range tied[:n] {
		if zs[k] < t.keys.At[counts[k]-1] {
			counts[k] = int32(t.resolve(positions[k], zs[k]))
		}
	}
	t.keys.CountsToAnswers(counts, zs)
}
