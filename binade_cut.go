package fbs

import (
	"iter"
	"math/bits"
)

// A cut is the plan of a binadeMap.
type cut[T Float] struct {
	ordinals[T]
	first        T
	low, high    uint64 // the ordinals of first and of the last key
	segmentShift int    // segments are 1<<segmentShift ordinals long

	// A segment is cut into parts of 1<<shift ordinals. These are the cells, unless the cut is deep:
	// then each part is cut again, by its own shift.
	shifts, deepShifts []uint8
}

// A span is a segment or a part that is cut further: its first and last value of ordinal>>shift.
type span struct {
	from, to uint64
	shift    int
}

func (s span) parts() uint64 { return s.to - s.from + 1 }

// span cuts the ordinals u with u>>outer == i. A part ends with them, however large the shift.
func (c *cut[T]) span(i uint64, outer int, shift uint8) span {
	inner, start := min(int(shift), outer)&63, i<<(outer&63) // i is 0 where outer is 64
	return span{max(start, c.low) >> inner, min(start+(1<<uint(outer)-1), c.high) >> inner, inner}
}

func (c *cut[T]) segment(s int) span {
	return c.span(c.low>>c.segmentShift+uint64(s), c.segmentShift, c.shifts[s])
}

// leaves yields, in order, the spans whose parts are the cells.
func (c *cut[T]) leaves() iter.Seq[span] {
	return func(yield func(span) bool) {
		deep := c.deepShifts
		for s := range c.shifts {
			segment := c.segment(s)
			if deep == nil && !yield(segment) {
				return
			}
			for i := segment.from; deep != nil && i <= segment.to; i, deep = i+1, deep[1:] {
				if !yield(c.span(i, segment.shift, deep[0])) {
					return
				}
			}
		}
	}
}

// cells returns the number of cells. There are fewer ordinals than a uint64 can count.
func (c *cut[T]) cells() (n uint64) {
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
func (c *cut[T]) parts(first uint64, outer int, shifts []uint8) uint64 {
	n, last := c.span(first, outer, shifts[0]).parts(), len(shifts)-1
	if last == 0 {
		return n
	}
	for _, shift := range shifts[1:last] { // only the two ends can be cut short
		n += 1 << (max(outer-int(shift), 0) & 63)
	}
	return n + c.span(first+uint64(last), outer, shifts[last]).parts()
}

// segmentSlots is the length of the guide's first table, a power of two.
func (c *cut[T]) segmentSlots() int { return 1 << bits.Len(uint(len(c.shifts)-1)) }

func (c *cut[T]) guideSize() int { return max(c.segmentSlots(), minGuide) + len(c.deepShifts) }

func (c *cut[T]) build() *binadeMap[T] {
	slots := c.segmentSlots()
	m := &binadeMap[T]{
		ordinals: c.ordinals, first: c.first, deep: c.deepShifts != nil,
		segmentShift: uint(c.segmentShift), segmentMask: uint64(slots - 1), guide: allocate[uint32](c.guideSize()),
	}
	deepStart, next := len(m.guide)-len(c.deepShifts), uint64(0)
	link := func(s span) uint32 { // sends the parts of s to next, next+1, ...
		entry := uint32(s.shift)<<offsetBits | uint32(next-s.from)&offsetMask
		next += s.parts()
		return entry
	}
	if m.deep {
		deep := m.guide[:deepStart]
		for leaf := range c.leaves() {
			deep = append(deep, link(leaf))
		}
		next = uint64(deepStart)
	}
	for s := range c.shifts {
		m.guide[(c.low>>c.segmentShift+uint64(s))&m.segmentMask] = link(c.segment(s))
	}
	for s := slots; s < minGuide; s++ { // registers index by more bits than the mask has
		m.guide[s] = m.guide[s-slots]
	}
	return m
}
