package main

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// This file keeps the whole numbers of an edge file exact, which float64 does not above 2^53.

// A whole is a number that fits an int64 or a uint64, or else the zero value.
type whole struct {
	bits         uint64 // in two's complement
	ok, negative bool
}

// parseWhole returns the exact value of a field, which parses to the float x. It also takes forms such as 5.0 and 1e6.
func parseWhole(field string, x float64) whole {
	if x != math.Trunc(x) || math.Abs(x) > math.MaxUint64 {
		return whole{}
	}
	if u, err := strconv.ParseUint(field, 10, 64); err == nil { // the usual case, and far quicker
		return whole{bits: u, ok: true}
	}
	switch exact, ok := exactly(field); {
	case !ok || !exact.IsInt():
	case exact.Num().IsUint64():
		return whole{bits: exact.Num().Uint64(), ok: true}
	case exact.Num().IsInt64():
		return whole{bits: uint64(exact.Num().Int64()), ok: true, negative: true}
	}
	return whole{}
}

func (w whole) String() string {
	if w.negative {
		return fmt.Sprint(int64(w.bits))
	}
	return fmt.Sprint(w.bits)
}

// below reports whether both are whole numbers, and w is the smaller.
func (w whole) below(v whole) bool {
	return w.ok && v.ok && (w.negative && !v.negative || w.negative == v.negative && w.bits < v.bits)
}

// fits reports whether w is a value of T.
func fits[T integer](w whole) bool {
	return w.ok && uint64(T(w.bits)) == w.bits && T(w.bits) < 0 == w.negative
}

// roundsTo reports whether w is a whole number that differs from x, the float nearest to it.
func (w whole) roundsTo(x float64) bool {
	return w.ok && (x > math.Nextafter(math.MaxUint64, 0) || w.negative && uint64(int64(x)) != w.bits || !w.negative && uint64(x) != w.bits)
}

// noteUnfit keeps the first reason why each integer type cannot hold the file.
func (f *edgeFile) noteUnfit(l line, field string, x float64, w whole) {
	for i, fit := range [...]bool{fits[int32](w), fits[uint32](w), fits[int64](w), fits[uint64](w)} {
		name := integerNames[i]
		switch {
		case fit || f.unfit[name] != nil:
		case w.ok || math.Abs(x) >= math.MaxInt64:
			f.unfit[name] = fmt.Errorf("%v: %.40q is beyond the range of %s", l, field, name)
		default:
			f.unfit[name] = fmt.Errorf("%v: %.40q is not a whole number, so it needs a float type and not %s", l, field, name)
		}
	}
}

// integerType returns the first of int64 and uint64 that holds every edge, or "".
func (f edgeFile) integerType() string {
	for _, name := range []string{"int64", "uint64"} {
		if f.unfit[name] == nil {
			return name
		}
	}
	return ""
}

// defaultTypes returns both float types, unless the file has integers that even float64 would round.
func (f edgeFile) defaultTypes() []string {
	for i, w := range f.wholes {
		if name := f.integerType(); name != "" && w.roundsTo(f.edges[i]) {
			return []string{name}
		}
	}
	return slices.Clone(floatNames)
}

// integersOf returns the edges of a file that T can hold.
func integersOf[T integer](f edgeFile) []T {
	edges := make([]T, len(f.wholes))
	for i, w := range f.wholes {
		edges[i] = T(w.bits)
	}
	return edges
}

// losses are what float64 loses of numbers that a whole cannot hold: integers beyond 64 bits, and long decimals.
type losses struct {
	rounded, joined int
	example         string // the first that was rounded

	previous      string // the last field, with its values
	previousFloat float64
	previousWhole whole
}

// note takes the next field, which parses to x and w. It fails if only rounding hides that the field is below the one before.
func (s *losses) note(field string, x float64, w whole) error {
	if !w.ok && math.Abs(x) >= math.MaxInt64 && !strings.ContainsAny(field, ".eE") { // 1e30 does not claim all its digits.
		if exact, ok := exactly(field); ok && exact.Cmp(new(big.Rat).SetFloat64(x)) != 0 {
			if s.rounded++; s.rounded == 1 {
				s.example = fmt.Sprintf("%s to %.0f", field, x)
			}
		}
	}
	if x == s.previousFloat && field != s.previous && !(w.ok && s.previousWhole.ok) {
		exact, ok := exactly(field)
		if before, known := exactly(s.previous); ok && known {
			if exact.Cmp(before) < 0 {
				return fmt.Errorf("%.60s is below the %.60s before it, and edges must ascend", field, s.previous)
			}
			s.joined += exact.Cmp(before)
		}
	}
	s.previous, s.previousFloat, s.previousWhole = field, x, w
	return nil
}

// exactly returns the value of a field that is within the range of float64, unless it is infinite or absurdly long.
func exactly(field string) (*big.Rat, bool) {
	const longest = 2000 // Every float64 can be written out in fewer characters.
	if len(field) > longest {
		return nil, false
	}
	return new(big.Rat).SetString(field)
}

// rounding returns lines that say what T loses of the edges. That a decimal fraction is rounded goes without saying.
func rounding[T float](f edgeFile) (lines []string) {
	rounded, joined, example := f.lost.rounded, f.lost.joined, f.lost.example
	for i, x := range f.edges {
		near, w := float64(T(x)), f.wholes[i]
		if w.roundsTo(near) {
			if rounded++; rounded == 1 {
				example = fmt.Sprintf("%v to %.0f", w, near)
			}
		}
		if i > 0 && T(x) == T(f.edges[i-1]) && (x != f.edges[i-1] || f.wholes[i-1].below(w)) {
			joined++
		}
	}
	if rounded > 0 {
		lines = append(lines, fmt.Sprintf("%T rounds %d of the whole numbers, such as %s.", T(0), rounded, example))
	}
	if joined > 0 {
		lines = append(lines, fmt.Sprintf("%T rounds %d of the edges to equal the one before.", T(0), joined))
	}
	if name := f.integerType(); lines != nil && name != "" {
		lines = append(lines, fmt.Sprintf("To search them exactly, use -type %s.", name))
	}
	return lines
}
