package search

import (
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
)

// Passed returns 1 if key <= z, and otherwise 0.
func Passed[T number.Any](key, z T) int { return hot.Bit[int](key <= z) }

// Bisect counts the keys <= z without a branch on z, given that the count lies in [from, from+n] and n > 0.
func Bisect[T number.Any](keys []T, from, n int, z T) int {
	for ; n > 1; n >>= 1 { // the count still lies in [from, from+n]
		from += (n - n>>1) & -hot.Bit[int](keys[from+n>>1] <= z)
	}
	return from + hot.Bit[int](keys[from] <= z)
}

// CountWindow is Bisect, but for the widths of windows and nodes it takes at most two rounds of compares,
// which do not wait for each other.
func CountWindow[T number.Any](keys []T, from, n int, z T) int {
	return hot.InlinePart(func() int {
		switch n {
		case 2:
			return from + hot.Bit[int](keys[from+1] <= z) + hot.Bit[int](keys[from] <= z)
		case 4:
		case 8:
			from += 4 * hot.Bit[int](keys[from+3] <= z)
		case 16:
			from += 4 * (hot.Bit[int](keys[from+3] <= z) + hot.Bit[int](keys[from+7] <= z) + hot.Bit[int](keys[from+11] <= z))
		default:
			return Bisect(keys, from, n, z)
		}
		w := (*[4]T)(keys[from : from+4])
		return from + hot.Bit[int](w[0] <= z) + hot.Bit[int](w[1] <= z) + hot.Bit[int](w[2] <= z) + hot.Bit[int](w[3] <= z)
	})
}
