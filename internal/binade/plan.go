package binade

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Limits are what a Map must keep to.
type Limits[T number.Float] struct {
	Machine   *cost.Machine
	Keys      search.Keys[T]
	Width     int // the most keys in a cell, unless they are equal and the cell starts at them
	MaxShift  int // cells are at most 1<<MaxShift ordinals long
	CellBytes int
	Budget    int64
	Scratch   *search.Scratch
}

// A Fit is a Map that is not yet built.
type Fit[T number.Float] struct {
	Map   Map[T]
	Bytes int64     // of the map and its cells; until it fits, the fewest that any cut takes
	Work  cost.Work // of a search, up to the load of its cell
	price float64
	fits  bool // the budget
}

var errTooManyCells = fmt.Errorf("would need more than the %d cells that it can address", offsetMask)

// Cheapest returns the cheapest map within the limits.
//
// It reads the keys once, to find the widest cells that each of many short segments allows. Merging neighbouring segments
// then gives every coarser cut. Fewer segments are quicker to look up, but they take more cells. If clusters are too tight
// for all of those cuts, it reads the keys again for a cut with two levels.
func (l Limits[T]) Cheapest() (Fit[T], error) {
	o := newOrdinals(l.Keys)
	first, last := o.of(l.Keys.First), o.of(l.Keys.Last)
	best := Fit[T]{Map: Map[T]{ordinals: o, first: first, length: last - first}, Bytes: math.MaxInt64}
	finest, ends := l.finest(o)
	for c := finest; l.consider(&best, c) && len(c.shifts) > 1; {
		c = c.merged()
	}
	// The least that a second level can cost is the work for a single part.
	if ends != nil && (!best.fits || l.work(o, finest.slots(), 1).Load(0).WorthAnotherPass(best.Work)) {
		if c, ok := l.twoLevels(o, finest, ends); ok {
			l.consider(&best, c)
		}
	}
	if best.Bytes == math.MaxInt64 {
		return Fit[T]{}, errTooManyCells
	}
	if !best.fits {
		return Fit[T]{}, search.TooLarge(best.Bytes)
	}
	// The best cut's shifts lie in the scratch, so the next plan has to make its own.
	if l.Scratch.Shifts = nil; best.Map.partShifts != nil {
		l.Scratch.PartShifts = nil
	}
	return best, nil
}

// consider replaces best with c if that is cheaper, and reports whether a coarser cut could still fit.
func (l *Limits[T]) consider(best *Fit[T], c cut) bool {
	cells := c.countCells()
	if cells > offsetMask {
		return false
	}
	bytes := entryBytes*int64(c.entryCount()) + mem.AlignedBytes[byte](int64(cells)*int64(l.CellBytes))
	if bytes <= l.Budget {
		work := l.work(best.Map.ordinals, c.slots(), len(c.partShifts)).Load(bytes)
		if price := work.Price(cost.Batches, bytes, false); !best.fits || price < best.price {
			best.fits, best.Bytes, best.Work, best.price = true, bytes, work, price
			best.Map.cut, best.Map.cells = c, int32(cells)
		}
	} else if !best.fits {
		best.Bytes = min(best.Bytes, bytes)
	}
	// Merging saves entries, and the cells of segments without keys. Once a cut has fitted, a far larger one means that
	// those savings are over.
	return !best.fits || bytes/2 <= l.Budget
}

// The vector work of a map.
const (
	ordinalSteps = 7 // load and clamp the query, keep its ordinal, shift, add an offset, and store the cell
	foldSteps    = 5 // take its magnitude, raise that to the minimum, add, compare and flip
	entrySteps   = 3 // separate an entry's shift from its offset, and mask the sum
	passSteps    = 4 // store an index, and load the ordinal again
)

// inRegisters reports whether a kernel holds the entries of that many segments in two registers.
func (l *Limits[T]) inRegisters(segments int) bool {
	return entryBytes*segments <= 2*l.Machine.VectorBytes
}

// work estimates finding a cell among that many segments, and that many parts on a second level.
func (l *Limits[T]) work(o ordinals[T], segments, parts int) cost.Work {
	w := l.Machine.Work().Steps(ordinalSteps)
	if o.middle != 0 {
		w = w.Steps(foldSteps)
	}
	inMemory := func(w cost.Work, entries int) cost.Work {
		return w.Steps(entrySteps + passSteps).Shift().Load(entryBytes * int64(entries))
	}
	switch {
	case parts > 0:
		return inMemory(inMemory(w, segments), parts)
	case !l.inRegisters(segments):
		return inMemory(w, segments)
	case segments > 1:
		return w.Steps(entrySteps).Shift().Permute(2 * l.Machine.VectorBytes)
	}
	return w
}

// narrow lowers shift until the ordinals u and v are in different cells. They are if the shift keeps a bit in which they
// differ. If they are equal, it lowers shift until a cell starts at them.
func narrow(shift *uint8, u, v uint64) {
	widest := bits.Len64(u^v) - 1
	if u == v {
		widest = bits.TrailingZeros64(u)
	}
	*shift = uint8(min(int(*shift), widest))
}

// segmentLimit returns enough segments to isolate clusters among n keys, and few enough to stay cached
// and cheap to plan.
func segmentLimit(n int) int {
	const (
		quickToPlan   = 1 << 10 // So many segments are quick to plan, and each key may have four of them.
		inFirstLevel  = 1 << 12 // So many entries fit the first-level cache, and four keys may share each.
		inSecondLevel = 1 << 16 // So many fit the second, and are worth its misses if 32 keys share each.
	)
	return max(min(4*n, quickToPlan), min(n/4, inFirstLevel), min(n/32, inSecondLevel), registerEntries)
}

// finest returns the cut with the most segments. For each segment, it also returns the position after its last key,
// or 0 if it has none. A frugal plan gets only as many segments as registers hold, and needs no positions.
func (l *Limits[T]) finest(o ordinals[T]) (c cut, ends []int32) {
	keys, segments := l.Keys.At, registerEntries
	if !l.Machine.Frugal {
		segments = segmentLimit(len(keys))
	}
	c = cut{low: o.of(number.Prev(l.Keys.First)), high: o.of(l.Keys.Last)}
	c.segmentShift = max(bits.Len64(c.high-c.low)-bits.Len(uint(segments)), 0)
	for c.high>>c.segmentShift-c.low>>c.segmentShift >= uint64(segments) {
		c.segmentShift++
	}
	shift, base := c.segmentShift&63, c.low>>c.segmentShift
	n := int(c.high>>shift - base + 1)
	// There is room for all merged cuts: each has half as many segments plus at most one, and up to 64 may have two.
	shifts := mem.Fill(mem.Reuse(&l.Scratch.Shifts, 2*n+2*64)[:n], uint8(l.MaxShift))
	if !l.Machine.Frugal {
		ends = mem.Reuse(&l.Scratch.Ends, n)
		mem.Clear(ends)
	}
	for i, key := range keys[min(l.Width, len(keys)):] { // Keys that are Width apart must not share a cell.
		u := o.Ordinal(number.Bits(keys[i]))
		s := u>>shift - base
		if narrow(&shifts[s], u, o.Ordinal(number.Bits(key))); ends != nil {
			ends[s] = int32(i + 1)
		}
	}
	c.shifts = shifts
	return c, ends
}

// twoLevels returns a cut whose segments have parts, and whose parts have cells. It fails if the parts exceed the budget.
//
// Suppose that one tight cluster makes a segment of finest need 10,000 cells. Cut into 100 parts, it needs 100 entries for
// those, 100 cells for the cluster's part, and one cell for each of the others. In general the square root of the cells is
// the number of parts that makes the smallest table, which is half as many bits.
//
// But parts take time to plan. So a segment gets at most two for each of its keys. It may get 2^loneClusterBits however few
// keys it has, unless that makes too many parts in all.
func (l *Limits[T]) twoLevels(o ordinals[T], finest cut, ends []int32) (c cut, ok bool) {
	const loneClusterBits = 6 // With more, planning the parts takes longer than filling the cells that they save.
	c, keys := finest, l.Keys.At
	mostParts := 2*len(keys) + len(ends)
	if l.Budget < entryBytes*int64(len(ends)) { // Each segment has at least one part.
		return c, false
	}
	scratch := mem.Reuse(&l.Scratch.PartShifts, len(ends)+mostParts)
	c.shifts = scratch[:len(ends)]
	var parts uint64
	for _, allowedBits := range [...]int{loneClusterBits, 0} {
		start := int32(0)
		for s, end := range ends {
			needed := max(c.segmentShift-int(finest.shifts[s]), 0)
			c.shifts[s] = uint8(c.segmentShift - min(needed/2, max(bits.Len32(uint32(max(end-start, 0))), allowedBits)))
			start = max(start, end)
		}
		parts = c.countParts(c.low>>c.segmentShift, c.segmentShift, c.shifts)
		if parts <= uint64(mostParts) {
			break
		}
	}
	if parts > uint64(min(l.Budget/entryBytes, offsetMask/2)) {
		return c, false
	}
	c.partShifts = mem.Fill(scratch[len(ends):][:parts], uint8(l.MaxShift))
	offsets := mem.Dwords(ends) // The ends have served, so their memory now leads from each segment to its parts.
	c.link(c.low>>c.segmentShift, c.segmentShift, c.shifts, offsets, 0)
	shift, base, partShifts := c.segmentShift&63, c.low>>c.segmentShift, c.partShifts
	for i, key := range keys[min(l.Width, len(keys)):] {
		u := o.Ordinal(number.Bits(keys[i]))
		narrow(&partShifts[follow(offsets[u>>shift-base], u)], u, o.Ordinal(number.Bits(key)))
	}
	return c, true
}
