package fbs

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/fbs/fbs/internal/floats"
)

// A cutter looks for the cheapest cut within these limits.
type cutter[T Float] struct {
	machine  machine
	keys     []T
	q        int // keys a cell, unless they are equal and start it
	maxShift int // cells are at most 1<<maxShift ordinals long
	cellSize int
	budget   int64
}

// A pricedCut is a cut with what it would take.
type pricedCut[T Float] struct {
	*cut[T]
	cells uint64
	bytes int64
	cost  float64
}

func (c pricedCut[T]) String() string {
	return fmt.Sprintf("%d cells, cut from the floats' bits in %d ranges of their own resolution,",
		c.cells, max(len(c.shifts), len(c.deepShifts)))
}

// cheapest reads the keys once, to find the widest cells that each of many short segments allows.
// Merging neighbours then gives every coarser cut: fewer segments are quicker to look up, but take more cells.
// Where clusters are too tight for all of those, a second reading gives a deep cut.
func (k cutter[T]) cheapest() (pricedCut[T], error) {
	best, fewest := pricedCut[T]{cost: math.Inf(1)}, uint64(math.MaxUint64)
	// consider reports whether a coarser cut could still fit.
	consider := func(c *cut[T]) bool {
		p := pricedCut[T]{cut: c, cells: c.cells()}
		if fewest = min(fewest, p.cells); p.cells > offsetMask {
			return false
		}
		p.bytes = tableBytes[uint32](int64(c.guideSize())) + tableBytes[byte](int64(p.cells)*int64(k.cellSize))
		p.cost = k.machine.binadeMapCost(c.folded, c.segmentSlots(), len(c.deepShifts)) + k.machine.load(p.bytes)
		if p.bytes <= k.budget && p.cost < best.cost {
			best = p
		}
		return p.bytes/2 <= k.budget // merging saves guide entries, but never cells
	}
	finest, ends := k.finest()
	for c := finest; consider(c) && len(c.shifts) > 1; {
		c = c.merged()
	}
	if best.cost > k.machine.binadeMapCost(finest.folded, finest.segmentSlots(), 1)+k.machine.load(0)+rereadCycles {
		if deep := k.deepened(finest, ends); deep != nil {
			consider(deep)
		}
	}
	if best.cut == nil {
		return best, fmt.Errorf("would need %d cells of %d bytes; the memory limit leaves %d bytes, and it can address %d cells",
			fewest, k.cellSize, k.budget, offsetMask)
	}
	return best, nil
}

// narrow lowers shift until it parts the ordinals u and v, which it does if it spares a bit in which
// they differ. If they are equal, it lowers shift until a cell starts at them.
func narrow(shift *uint8, u, v uint64) {
	switch {
	case u == v:
		*shift = min(*shift, uint8(bits.TrailingZeros64(u)))
	case (u^v)>>(*shift&63) == 0:
		*shift = uint8(bits.Len64(u^v) - 1)
	}
}

// finest also returns, for each segment, the position after its last key, or 0 if it has none.
func (k cutter[T]) finest() (c *cut[T], ends []int32) {
	n := len(k.keys)
	c = &cut[T]{ordinals: newOrdinals(k.keys), first: floats.Prev(k.keys[0])}
	c.low, c.high = c.ordinal(c.first), c.ordinal(k.keys[n-1])
	// Enough segments to isolate clusters, and few enough to stay cached and cheap to plan.
	segments := uint64(max(4*min(n, 256), min(n/4, 4096), min(n/32, 1<<16), minGuide))
	for c.high>>c.segmentShift-c.low>>c.segmentShift >= segments {
		c.segmentShift++
	}
	shift, base := c.segmentShift&63, c.low>>c.segmentShift
	shifts := slices.Repeat([]uint8{uint8(k.maxShift)}, int(c.high>>shift-base+1))
	ends = make([]int32, len(shifts))
	for i, key := range k.keys[min(k.q, n):] {
		u := c.ordinal(k.keys[i])
		s := u>>shift - base
		narrow(&shifts[s], u, c.ordinal(key))
		ends[s] = int32(i + 1)
	}
	c.shifts = shifts
	return c, ends
}

// merged returns the cut with segments twice as long.
func (c cut[T]) merged() *cut[T] {
	odd, halves := int(c.low>>c.segmentShift&1), c.shifts
	c.shifts = make([]uint8, (odd+len(halves)+1)/2)
	for s := range c.shifts {
		c.shifts[s] = min(halves[max(2*s-odd, 0)], halves[min(2*s-odd+1, len(halves)-1)])
	}
	c.segmentShift++
	return &c
}

// deepened splits the resolution that each segment of finest needs evenly between two cuts, which is
// smallest for a lone cluster, but gives it at most two parts a key. It returns nil if they exceed the budget.
func (k cutter[T]) deepened(finest *cut[T], ends []int32) *cut[T] {
	c := *finest
	c.shifts = make([]uint8, len(ends))
	offsets, parts, start := make([]uint64, len(ends)), uint64(0), int32(0)
	for s, end := range ends {
		needed := c.segmentShift - min(int(finest.shifts[s]), c.segmentShift)
		c.shifts[s] = uint8(c.segmentShift - min(needed/2, bits.Len32(uint32(max(end-start, 0)))))
		segment := c.segment(s)
		offsets[s], parts, start = parts-segment.from, parts+segment.parts(), max(start, end)
	}
	if parts > uint64(min(k.budget/4, offsetMask/2)) || k.budget < 0 {
		return nil
	}
	c.deepShifts = slices.Repeat([]uint8{uint8(k.maxShift)}, int(parts))
	shift, base := c.segmentShift&63, c.low>>c.segmentShift
	for i, key := range k.keys[min(k.q, len(k.keys)):] {
		u := c.ordinal(k.keys[i])
		s := u>>shift - base
		narrow(&c.deepShifts[u>>(c.shifts[s]&63)+offsets[s]], u, c.ordinal(key))
	}
	return &c
}

// binadeMapCost prices the way from a query to its cell.
func (m machine) binadeMapCost(folded bool, segments, deepParts int) float64 {
	cycles := m.ops(float64(5 + 6*b2i(folded)))
	step := m.ops(3)
	if m.isa == SSE { // which shifts a lane at a time
		step += m.ops(float64(3 * m.lanes()))
	}
	inMemory := func(entries int) float64 { return step + m.ops(2) + m.load(4*int64(entries)) }
	switch inRegisters := m.isa.vectorBytes() / 2; {
	case deepParts > 0:
		return cycles + inMemory(segments) + inMemory(deepParts)
	case m.isa == Portable || segments > inRegisters:
		return cycles + inMemory(segments)
	case segments > 1:
		return cycles + step + m.pick(inRegisters, 4) - m.ops(1)
	}
	return cycles
}
