package direct

import (
	"math"
	"unsafe"

	"github.com/fbs/fbs/internal/number"
)

// MaxCells bounds a map, since x86 converts floats to signed 32-bit integers.
const MaxCells = math.MaxInt32

// A Map is the paper's cell function f(z) = floor(H (z - X0)). It sends the range of its keys to cells
// 0, 1, ..., and never decreases.
type Map[T number.Float] struct {
	Scale  T    // H
	Origin T    // X0, or W if Fused
	Fused  bool // f(z) = floor(H z - W), with a single rounding
}

// Cell returns the cell of z, which must lie in the range of the keys.
func (m *Map[T]) Cell(z T) int {
	switch {
	case !m.Fused:
		return int((z - m.Origin) * m.Scale)
	case unsafe.Sizeof(z) == 4: // In float64 the product is exact, so there is nothing to fuse.
		return int(T(float64(z)*float64(m.Scale) - float64(m.Origin)))
	}
	return int(math.FMA(float64(z), float64(m.Scale), -float64(m.Origin)))
}

// A Fit is the outcome of the search for H.
type Fit[T number.Float] struct {
	Map[T]
	OK      bool
	Cells   float64 // what the map takes or, if not OK, at least would take; +Inf if no H can do
	Updates int     // how often H had to grow
}

// Find looks for a map of at most maxCells cells with at most q of the sorted keys in each.
// It is the paper's ComputeHR, and allocates nothing.
//
// It starts with the H that makes a cell just narrower than the smallest gap. If rounding still puts too many keys
// in a cell, it raises H by 1, 2, 4 ... units in the last place.
func Find[T number.Float](keys []T, q int, fused bool, maxCells int64) Fit[T] {
	first, last := keys[0], keys[len(keys)-1]
	fit := Fit[T]{Cells: math.Inf(1)}
	if !number.IsFinite(last - first) {
		return fit
	}
	gap := number.Top[T]()
	for i := q; i < len(keys); i++ {
		if g := (keys[i] - first) - (keys[i-q] - first); g < gap {
			gap = g
		}
	}
	h := max(number.Next(number.Quotient(1, gap+0)), number.MinNormal[T]()) // Adding 0 turns a gap of -0 into +0.
	if len(keys) <= q {
		h = 0
	}
	for at, ulps := 0, uint64(1); ; ulps *= 2 {
		fit.Map = newMap(h, first, fused)
		fit.Cells = math.Floor(float64(T(fit.position(last)))) + 1
		if !(fit.Cells >= 1) { // The position overflowed.
			fit.Cells = math.Inf(1)
		}
		if fit.Cells > float64(min(maxCells, MaxCells)) {
			return fit
		}
		// A larger H can put keys in one cell that a smaller H kept apart. So all keys are checked again,
		// beginning where the last attempt failed.
		resumed := at
		if at = fit.firstFailure(keys, q, resumed); at < 0 {
			at = fit.firstFailure(keys[:resumed], q, 0)
		}
		if fit.OK = at < 0; fit.OK {
			return fit
		}
		fit.Updates++
		h = number.FromBits[T](min(number.Bits(h)+ulps, number.Bits(number.Top[T]())))
	}
}

func newMap[T number.Float](h, first T, fused bool) Map[T] {
	if !fused {
		return Map[T]{Scale: h, Origin: first}
	}
	m := Map[T]{Scale: h, Origin: h * first, Fused: true}
	if m.position(first) < 0 { // W was rounded up.
		m.Origin = number.Prev(m.Origin)
	}
	return m
}

// position is f(z) before its last rounding to T and the floor.
func (m *Map[T]) position(z T) float64 {
	if m.Fused {
		return math.FMA(float64(z), float64(m.Scale), -float64(m.Origin))
	}
	return float64((z - m.Origin) * m.Scale)
}

// firstFailure returns the position of the first key, from start on, that shares a cell with the key q places before it,
// or whose cell is ambiguous. It returns -1 if there is none.
func (m *Map[T]) firstFailure(keys []T, q, start int) int {
	cell, mayBeAmbiguous := 0, m.Fused && number.Size[T]() == 4
	for i := start; i < len(keys); i++ {
		earlier := cell // For q = 1, that is the cell of the last turn.
		if i >= q && (q > 1 || i == start) {
			earlier = m.Cell(keys[i-q])
		}
		if cell = m.Cell(keys[i]); i >= q && cell == earlier || mayBeAmbiguous && m.ambiguous(keys[i]) {
			return i
		}
	}
	return -1
}

// ambiguous reports whether a float32 FMA instruction, which rounds once, might put z in another cell
// than Cell, which rounds to float64 first. That can happen only if the float64 lies midway between two float32s.
func (m *Map[T]) ambiguous(z T) bool {
	const lostBits, half = 1<<29 - 1, 1 << 28 // A float32 has 29 fewer bits of mantissa.
	y := float64(z)*float64(m.Scale) - float64(m.Origin)
	return number.Bits(y)&lostBits == half && int(T(number.Prev(y))) != int(T(number.Next(y)))
}
