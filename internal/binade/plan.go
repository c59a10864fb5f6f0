package binade

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Limits are what a map must keep to.
type Limits[T floats.Float] struct {
	Machine   *cost.Machine
	Keys      search.Keys[T]
	Width     int // keys a cell, unless they are equal and start it
	MaxShift  int // cells are at most 1<<MaxShift ordinals long
	CellBytes int
	Budget    int64
}

// A Fit is a map that is not yet built, with what it would take up to the load of a cell.
type Fit[T floats.Float] struct {
	Map   Map[T]
	OK    bool
	Bytes int64 // if not OK, the fewest that any cut takes
	Work  cost.Work
}

var errTooManyCells = fmt.Errorf("would need more than the %d cells that it can address", offsetMask)

// Cheapest reads the keys once, to find the widest cells that each of many short segments allows.
// Merging neighbours then gives every coarser cut: fewer segments are quicker to look up, but take more cells.
// Where clusters are too tight for all of those, a second reading gives a deep cut.
func (l Limits[T]) Cheapest() (Fit[T], error) {
	o := newOrdinals(l.Keys)
	first, last := o.of(l.Keys.First), o.of(l.Keys.Last)
	best := Fit[T]{Map: Map[T]{ordinals: o, first: first, length: last - first}, Bytes: math.MaxInt64}
	finest, ends := l.finest(o)
	for c := finest; l.consider(&best, c) && len(c.shifts) > 1; {
		c = c.merged()
	}
	if ends != nil && (!best.OK || l.work(o, finest.slots(), 1).Load(0).Beats(best.Work)) {
		if deep, ok := l.deepened(o, finest, ends); ok {
			l.consider(&best, deep)
		}
	}
	if best.Bytes == math.MaxInt64 {
		return Fit[T]{}, errTooManyCells
	}
	return best, nil
}

// consider makes c the best if it is, and reports whether a coarser cut could still fit.
func (l *Limits[T]) consider(best *Fit[T], c cut) bool {
	cells := c.countCells()
	if cells > offsetMask {
		return false
	}
	bytes := entryBytes*int64(c.entryCount()) + mem.AlignedBytes[byte](int64(cells)*int64(l.CellBytes))
	work := l.work(best.Map.ordinals, c.slots(), len(c.deepShifts)).Load(bytes)
	switch {
	case bytes <= l.Budget && (!best.OK || work.Price(bytes) < best.Work.Price(best.Bytes)):
		best.OK, best.Bytes, best.Work = true, bytes, work
		best.Map.cut, best.Map.cells, best.Map.ranges = c, int32(cells), int32(max(len(c.shifts), len(c.deepShifts)))
	case !best.OK:
		best.Bytes = min(best.Bytes, bytes)
	}
	return bytes/2 <= l.Budget // merging saves entries, but never cells
}

// The vector work of a map.
const (
	ordinalSteps = 7 // load and clamp the query, keep its ordinal, shift, add an offset, and store the cell
	foldSteps    = 5 // take its size, raise that to the floor, add, compare and flip
	entrySteps   = 3 // part an entry's shift from its offset, and mask the sum
	passSteps    = 4 // store an index, and load the ordinal again
)

func (l *Limits[T]) work(o ordinals[T], segments, deepParts int) cost.Work {
	w := l.Machine.Work().Steps(ordinalSteps)
	if o.middle != 0 {
		w = w.Steps(foldSteps)
	}
	inMemory := func(w cost.Work, entries int) cost.Work {
		return w.Steps(entrySteps + passSteps).Shift().Load(entryBytes * int64(entries))
	}
	switch twoRegisters := 2 * l.Machine.VectorBytes; {
	case deepParts > 0:
		return inMemory(inMemory(w, segments), deepParts)
	case entryBytes*segments > twoRegisters:
		return inMemory(w, segments)
	case segments > 1:
		return w.Steps(entrySteps).Shift().Pick(twoRegisters)
	}
	return w
}

// narrow lowers shift until it parts the ordinals u and v, which it does if it spares a bit in which
// they differ. If they are equal, it lowers shift until a cell starts at them.
// It is generic only so that it is inlined: see package hot.
func narrow[U ~uint64](shift *uint8, u, v U) {
	widest := bits.Len64(uint64(u^v)) - 1
	if u == v {
		widest = bits.TrailingZeros64(uint64(u))
	}
	*shift = uint8(min(int(*shift), widest))
}

// segmentLimit returns enough segments to isolate clusters among n keys, and few enough to stay cached
// and cheap to plan.
func segmentLimit(n int) int {
	const (
		fewKeys, aFewKey         = 256, 4      // segments for each of so few keys still take only microseconds
		firstLevel, firstShare   = 1 << 12, 4  // entries that fit the first-level cache, and keys for each
		secondLevel, secondShare = 1 << 16, 32 // likewise for the second
	)
	return max(aFewKey*min(n, fewKeys), min(n/firstShare, firstLevel), min(n/secondShare, secondLevel), registerEntries)
}

// finest also returns, for each segment, the position after its last key, or 0 if it has none.
// If the index is lean, it takes only the segments that registers hold, and returns no positions.
func (l *Limits[T]) finest(o ordinals[T]) (c cut, ends []int32) {
	keys, segments := l.Keys.At, registerEntries
	if !l.Machine.Small {
		segments = segmentLimit(len(keys))
	}
	c = cut{low: o.of(number.Prev(l.Keys.First)), high: o.of(l.Keys.Last)}
	c.segmentShift = max(bits.Len64(c.high-c.low)-bits.Len(uint(segments)), 0)
	for c.high>>c.segmentShift-c.low>>c.segmentShift >= uint64(segments) {
		c.segmentShift++
	}
	shift, base := c.segmentShift&63, c.low>>c.segmentShift
	n := int(c.high>>shift - base + 1)
	shifts := make([]uint8, n, 2*n+64) // merging halves them, but for an odd one, at most 64 times
	for s := range shifts {
		shifts[s] = uint8(l.MaxShift)
	}
	if !l.Machine.Small {
		ends = make([]int32, n)
	}
	for i, key := range keys[min(l.Width, len(keys)):] {
		u := o.Ordinal(number.Bits(keys[i]))
		s := u>>shift - base
		if narrow(&shifts[s], u, o.Ordinal(number.Bits(key))); ends != nil {
			ends[s] = int32(i + 1)
		}
	}
	c.shifts = shifts
	return c, ends
}

// deepened splits the resolution that each segment of finest needs evenly between two cuts, which is smallest
// for a lone cluster. Parts take time to plan, so a segment gets at most two a key, or more if few segments need
// more. It fails if they exceed the budget.
func (l *Limits[T]) deepened(o ordinals[T], finest cut, ends []int32) (c cut, ok bool) {
	const loneClusterBits = 6 // with more, planning the parts takes longer than filling the cells that they save
	c, keys := finest, l.Keys.At
	c.shifts = make([]uint8, len(ends))
	offsets, parts := make([]uint64, len(ends)), uint64(0)
	for _, allowedBits := range [...]int{loneClusterBits, 0} {
		start := int32(0)
		parts = 0
		for s, end := range ends {
			needed := c.segmentShift - min(int(finest.shifts[s]), c.segmentShift)
			c.shifts[s] = uint8(c.segmentShift - min(needed/2, max(bits.Len32(uint32(max(end-start, 0))), allowedBits)))
			segment := c.segment(s)
			offsets[s], parts, start = parts-segment.from, parts+segment.parts(), max(start, end)
		}
		if parts <= uint64(2*len(keys)+len(ends)) {
			break
		}
	}
	if l.Budget < 0 || parts > uint64(min(l.Budget/entryBytes, offsetMask/2)) {
		return c, false
	}
	c.deepShifts = slices.Repeat([]uint8{uint8(l.MaxShift)}, int(parts))
	shift, base := c.segmentShift&63, c.low>>c.segmentShift
	for i, key := range keys[min(l.Width, len(keys)):] {
		u := o.Ordinal(number.Bits(keys[i]))
		s := u>>shift - base
		narrow(&c.deepShifts[u>>(c.shifts[s]&63)+offsets[s]], u, o.Ordinal(number.Bits(key)))
	}
	return c, true
}
