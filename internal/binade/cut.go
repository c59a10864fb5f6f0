package binade

import "math/bits"

// A cut says where the segments and the cells of a Map begin.
type cut struct {
	low, high    uint64 // the ordinals of the float below the keys, and of the last key
	segmentShift int    // segments are 1<<segmentShift ordinals long

	// A segment is cut into parts of 1<<shift ordinals. These are the cells, unless the cut is deep:
	// then each part is cut again, by its own shift.
	shifts, deepShifts []uint8
}

// A span is a segment, or a part that is cut again: its first and last value of ordinal>>shift.
type span struct {
	from, to uint64
	shift    int
}

func (s span) parts() uint64 { return s.to - s.from + 1 }

// span cuts the ordinals u with u>>outer == i. A part ends with them, however large the shift.
func (c *cut) span(i uint64, outer int, shift uint8) span {
	inner, start := min(int(shift), outer)&63, i<<(outer&63) // i is 0 where outer is 64
	return span{max(start, c.low) >> inner, min(start+(1<<uint(outer)-1), c.high) >> inner, inner}
}

func (c *cut) segment(s int) span {
	return c.span(c.low>>c.segmentShift+uint64(s), c.segmentShift, c.shifts[s])
}

// eachLeaf visits, in order, the spans whose parts are the cells.
func (c *cut) eachLeaf(visit func(span)) {
	deep := c.deepShifts
	for s := range c.shifts {
		segment := c.segment(s)
		if deep == nil {
			visit(segment)
			continue
		}
		for i, shift := range deep[:segment.parts()] {
			visit(c.span(segment.from+uint64(i), segment.shift, shift))
		}
		deep = deep[segment.parts():]
	}
}

// countCells returns the number of cells. There are fewer ordinals than a uint64 can count.
func (c *cut) countCells() (n uint64) {
	if c.deepShifts == nil {
		return c.parts(c.low>>c.segmentShift, c.segmentShift, c.shifts)
	}
	deep := c.deepShifts
	for s := range c.shifts {
		segment := c.segment(s)
		n += c.parts(segment.from, segment.shift, deep[:segment.parts()])
		deep = deep[segment.parts():]
	}
	return n
}

// parts sums the parts of span(first, outer, shifts[0]) and of the spans after it.
func (c *cut) parts(first uint64, outer int, shifts []uint8) uint64 {
	n, last := c.span(first, outer, shifts[0]).parts(), len(shifts)-1
	if last == 0 {
		return n
	}
	for _, shift := range shifts[1:last] { // only the two ends can be cut short
		n += 1 << (max(outer-int(shift), 0) & 63)
	}
	return n + c.span(first+uint64(last), outer, shifts[last]).parts()
}

// slots returns the room for the segments' entries, a power of two.
func (c *cut) slots() int { return 1 << bits.Len(uint(len(c.shifts)-1)) }

func (c *cut) entryCount() int {
	if len(c.shifts) == 1 {
		return 1 + len(c.deepShifts)
	}
	return max(c.slots(), registerEntries) + len(c.deepShifts)
}

// merged returns the cut with segments twice as long. Its shifts go in the spare capacity of c's.
func (c cut) merged() cut {
	odd, halves := int(c.low>>c.segmentShift&1), c.shifts
	c.shifts = halves[len(halves):]
	for s := range (odd + len(halves) + 1) / 2 {
		c.shifts = append(c.shifts, min(halves[max(2*s-odd, 0)], halves[min(2*s-odd+1, len(halves)-1)]))
	}
	c.segmentShift++
	return c
}
