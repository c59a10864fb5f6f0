package fingerprint

import (
	"math/bits"
	"unsafe"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
)

// A Lane holds the ordinal of a key or a query, which is its number.Order. It is int64 for keys of 64 bits, and int32 for all others.
type Lane interface{ int32 | int64 }

// positions sends an ordinal to its position. It cuts the ordinals into segments, and gives each segment as many cells
// as its keys need. Those cells span only the segment's keys, so they resolve a cluster however narrow it is.
type positions[S Lane] struct {
	kernel.Segments
	segments []segment[S]
	cells    int

	// A single search takes a short cut for the usual ordinals, which need no clamp: usualFrom <= u < usualFrom + usualSpan.
	usualFrom   int64
	usualSpan   uint64
	onlySegment segment[S] // a copy, if there is just one
}

// A segment sends its ordinals to positions in a straight line:
//
//	x        = (clamp(u, low, high) - low) >> shift
//	position = firstCell<<32 + x*scale
//
// The shift makes x fit 32 bits, and so is 0 for 32-bit ordinals. A segment without keys has a scale of 0,
// and sends every ordinal to the start of the next cell.
type segment[S Lane] struct {
	low, high S
	scale     S // a uint32
	// The first cell is the low 32 bits, and the shift is the rest. They share a field so that a kernel loads four lanes.
	shiftAndCell S
}

func (s *segment[S]) shift() uint64 { return uint64(s.shiftAndCell) >> 32 & 63 }

// position returns the position of the ordinal that lies x above low.
func (s *segment[S]) position(x uint64) uint64 {
	return uint64(s.shiftAndCell)<<32 + x>>s.shift()*uint64(uint32(s.scale))
}

// segmentAt returns the number of the segment of the ordinal u.
func segmentAt[S Lane](cut *kernel.Segments, u int64) uint64 {
	return segmentOf[S](cut, number.ClampedDistance(u, cut.From, cut.To))
}

// of returns the position of u.
func (m *positions[S]) of(u S) uint64 {
	s := &m.segments[0]
	if len(m.segments) > 1 {
		s = &m.segments[segmentOf[S](&m.Segments, number.ClampedDistance(int64(u), m.From, m.To))]
	}
	return s.position(number.ClampedDistance(int64(u), int64(s.low), int64(s.high)))
}

// prepare sets up the short cut for single searches, given the ordinals of the first and the last key.
func (m *positions[S]) prepare(first, last S) {
	m.usualFrom, m.usualSpan = m.From, uint64(m.To-m.From)
	if len(m.segments) == 1 {
		m.usualFrom, m.usualSpan, m.onlySegment = int64(first), uint64(last)-uint64(first), m.segments[0]
	}
}

// segmentOf returns the segment of the ordinal that lies x above m.From. Inlining it gains 1.1× in a batch.
//
// Geometric segments go by the bits of x as a float, which grow as its logarithm does. The low bits of x, for which a
// mantissa has no room, are dropped first. So nothing rounds, and a kernel gets the same segment.
func segmentOf[S Lane](m *kernel.Segments, x uint64) uint64 {
	return hot.InlinePart(func() uint64 {
		switch {
		case !m.Geometric:
		case unsafe.Sizeof(S(0)) == 4:
			x = uint64(number.Signed(float32(int32(x>>(32-23))+1))-number.Signed(float32(1))) >> 32
		default:
			x = uint64(number.Signed(float64(int64(x>>(64-52))+1)) - number.Signed(1.0))
		}
		return x >> (m.Shift & 63)
	})
}

// queryPrint returns the fingerprint of a query at that position.
func queryPrint(position uint64) uint64 { return position>>(32-printBits)&printMask | 1 }

// keyPrint returns the fingerprint of a key at that position. It is even if no other value can share it.
func (s *segment[S]) keyPrint(position uint64) uint16 {
	return uint16(queryPrint(position) - number.Bit[uint64](s.exact()))
}

// exact reports whether neighbouring ordinals are at least two fingerprints apart, so that each has an odd and an even one.
func (s *segment[S]) exact() bool {
	return s.shift() == 0 && uint32(s.scale) >= 2<<(32-printBits)
}

// newSegment returns a segment of about that many cells, from cell first on, for the keys from low to high.
// It also returns how many cells it takes.
func newSegment[S Lane](low, high S, cells, first int) (segment[S], int) {
	// The segment reaches eight fingerprints beyond its keys, as far as the type allows. Queries that are clamped to its
	// ends then do not tie with those keys. The shift below keeps 32 bits of the span, and from 2^17 cells on, eight
	// fingerprints would be so small a part of that span that the shift might drop them. So the margin stops shrinking there.
	least := int64(-1) << (8*unsafe.Sizeof(low) - 1)
	margin := (uint64(high)-uint64(low))/uint64(min(cells, 1<<17))>>(printBits-3) + 1
	low -= S(min(margin, uint64(low)-uint64(least)))
	high += S(min(margin, uint64(^least)-uint64(high)))

	span := uint64(high) - uint64(low)
	shift := max(bits.Len64(span)-32, 0)
	scale := min(uint64(cells)<<32/(span>>shift+1), 1<<32-1)
	return segment[S]{low, high, S(scale), S(uint64(shift)<<32 | uint64(first))}, int(span>>shift*scale>>32) + 1
}
