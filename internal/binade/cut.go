package binade

import "math/bits"

// A cut says where the segments and the cells of a Map begin. Planning compares cuts, and builds only the best.
type cut struct {
	low, high    uint64 // the ordinals of the float below the keys, and of the last key
	segmentShift int    // segments are 1<<segmentShift ordinals long

	// Segment s is cut into parts of 1<<shifts[s] ordinals, and mostly those parts are the cells.
	shifts []uint8
	// For narrow clusters, the cut has a second level. Part p is then cut again, into cells of 1<<partShifts[p] ordinals.
	partShifts []uint8
}

// A span is a segment, or a part that is cut again. Its own parts are the values of ordinal>>shift in [from, to].
type span struct {
	from, to uint64
	shift    int
}

func (s span) parts() uint64 { return s.to - s.from + 1 }

// span cuts the ordinals u with u>>outer == i into parts of 1<<shift, or into one part if they are fewer than that.
func (c *cut) span(i uint64, outer int, shift uint8) span {
	inner, start := min(int(shift), outer)&63, i<<(outer&63) // Where outer is 64, i is 0.
	return span{max(start, c.low) >> inner, min(start+(1<<uint(outer)-1), c.high) >> inner, inner}
}

func (c *cut) segment(s int) span {
	return c.span(c.low>>c.segmentShift+uint64(s), c.segmentShift, c.shifts[s])
}

// wholeParts returns how many parts of 1<<shift a span of 1<<outer ordinals has, if neither end of the cut lies in it.
func wholeParts(outer int, shift uint8) uint64 { return 1 << (max(outer-int(shift), 0) & 63) }

// countCells returns the number of cells. That cannot overflow, since a uint64 can count all the ordinals.
func (c *cut) countCells() (n uint64) {
	if c.partShifts == nil {
		return c.countParts(c.low>>c.segmentShift, c.segmentShift, c.shifts)
	}
	rest := c.partShifts
	for s, shift := range c.shifts {
		if s == 0 || s == len(c.shifts)-1 {
			segment := c.segment(s)
			n, rest = n+c.countParts(segment.from, segment.shift, rest[:segment.parts()]), rest[segment.parts():]
			continue
		}
		parts := wholeParts(c.segmentShift, shift)
		for _, inner := range rest[:parts] {
			n += wholeParts(int(shift), inner)
		}
		rest = rest[parts:]
	}
	return n
}

// countParts sums the parts of span(first, outer, shifts[0]) and of the spans that follow it, one for each shift.
func (c *cut) countParts(first uint64, outer int, shifts []uint8) uint64 {
	n, last := c.span(first, outer, shifts[0]).parts(), len(shifts)-1
	if last == 0 {
		return n
	}
	for _, shift := range shifts[1:last] { // Only the first and the last span can be cut short.
		n += wholeParts(outer, shift)
	}
	return n + c.span(first+uint64(last), outer, shifts[last]).parts()
}

// link stores an entry for each of the spans that countParts sums. The entries send their parts to next, next+1 and so on.
// It returns the number after those, counting the last span as whole even if the cut ends within it.
func (c *cut) link(first uint64, outer int, shifts []uint8, entries []uint32, next uint64) uint64 {
	start := first << (outer & 63)
	if start < c.low { // No query reaches the parts below the cut, so they may take the numbers before next.
		inner := min(int(shifts[0]), outer) & 63
		next -= c.low>>inner - start>>inner
	}
	for i, shift := range shifts {
		inner := min(int(shift), outer) & 63
		entries[i] = uint32(inner)<<offsetBits | uint32(next-start>>inner)&offsetMask
		start, next = start+1<<(outer&63), next+1<<((outer-inner)&63)
	}
	return next
}

// slots returns the number of segments, rounded up to a power of two so that a mask can find a segment's entry.
func (c *cut) slots() int { return 1 << bits.Len(uint(len(c.shifts)-1)) }

// entryCount returns the entries of the Map: those of the segments, padded for a kernel, and then those of the parts.
func (c *cut) entryCount() int {
	if len(c.shifts) == 1 {
		return 1 + len(c.partShifts)
	}
	return max(c.slots(), registerEntries) + len(c.partShifts)
}

// merged returns the cut with segments twice as long. Each takes the narrower cells of its two halves.
// The new shifts go in the spare capacity of c's, so that merging allocates nothing.
func (c cut) merged() cut {
	// Segments are aligned to their length, so an odd first segment is only the upper half of the new one.
	odd, halves := int(c.low>>c.segmentShift&1), c.shifts
	c.shifts = halves[len(halves):][:(odd+len(halves)+1)/2]
	c.shifts[0], c.shifts[len(c.shifts)-1] = halves[0], halves[len(halves)-1] // in case these have only one half
	pairs := halves[odd:]
	for s := range len(pairs) / 2 {
		c.shifts[odd+s] = uint8(min(uint(pairs[2*s]), uint(pairs[2*s+1]))) // Go has no conditional move for bytes.
	}
	c.segmentShift++
	return c
}
