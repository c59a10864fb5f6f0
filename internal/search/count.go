package search

import (
	"math/bits"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
)

// Bisect counts the keys <= z, given that the count lies in [from, from+n] and that n > 0. No branch depends on z.
func Bisect[T number.Any](keys []T, from, n int, z T) int {
	for ; n > 1; n >>= 1 { // The count still lies in [from, from+n].
		from += (n - n>>1) & -number.Bit[int](keys[from+n>>1] <= z)
	}
	return from + number.Bit[int](keys[from] <= z)
}

// CountWindow returns what Bisect does. For the usual widths of a window or a node, it takes at most two rounds of
// compares, and those of a round do not wait for each other. Inlining it gains 1.15×.
func CountWindow[T number.Any](keys []T, from, n int, z T) int {
	return hot.InlinePart(func() int {
		switch n { // The first round chooses four keys.
		case 2:
			return from + number.Bit[int](keys[from+1] <= z) + number.Bit[int](keys[from] <= z)
		case 4:
		case 8:
			from += 4 * number.Bit[int](keys[from+3] <= z)
		case 16:
			from += 4 * (number.Bit[int](keys[from+3] <= z) + number.Bit[int](keys[from+7] <= z) + number.Bit[int](keys[from+11] <= z))
		default:
			return Bisect(keys, from, n, z)
		}
		four := (*[4]T)(keys[from : from+4])
		return from + number.Bit[int](four[0] <= z) + number.Bit[int](four[1] <= z) + number.Bit[int](four[2] <= z) + number.Bit[int](four[3] <= z)
	})
}

// AddThoseBelow returns count plus how many of a, b and c are below limit.
//
// Each takes a subtraction and an addition of its borrow, where a comparison in Go takes four instructions. That gains 1.12×.
// The function is generic only to be inlined, which gains 1.2×: see package hot.
func AddThoseBelow[N ~int](count N, a, b, c, limit uint64) N {
	_, borrow := bits.Sub64(a, limit, 0)
	sum, _ := bits.Add64(uint64(count), 0, borrow)
	_, borrow = bits.Sub64(b, limit, 0)
	sum, _ = bits.Add64(sum, 0, borrow)
	_, borrow = bits.Sub64(c, limit, 0)
	sum, _ = bits.Add64(sum, 0, borrow)
	return N(sum)
}
