package ordered

import (
	"math/bits"

	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Regular answers evenly spaced queries among evenly spaced keys, such as the time axis of a chart among the scrapes of
// a metric. The CPU predicts every branch of a merge there, so a plain loop beats all else, and it needs no set-up.
//
// Regular takes at least one key, and the default rule. It returns how many of the queries it has answered, and its caller
// answers the rest. The answers may replace the queries. It has two loops, and each gives up for good after a bounded loss:
// the merge after one key for every eight queries, and inSteps once its walks have cost about as much as a binary search.
func Regular[T number.Any](dst []int32, keys, zs []T) int {
	const (
		sparse = 8    // With so many queries for each key, a merge beats a binary search even if it mispredicts every key.
		short  = 1024 // Among sparse keys, more queries than these repay the set-up of the sweep, which is quicker in a kernel.
	)
	queryGap := evenGap(zs)
	if queryGap == 0 || number.IsFloat[T]() && number.Flushing() { // Only a kernel can switch subnormals back on.
		return 0
	}
	count := number.Bit[int](keys[0] <= zs[0])
	if len(keys) > 1 && keys[1] <= zs[0] { // Most series start with their queries, and so spare this.
		count = search.Bisect(keys, 0, len(keys), zs[0])
	}
	if mostKeys := len(zs) / sparse; len(keys)-count <= mostKeys || zs[len(zs)-1] < keys[count+mostKeys] {
		if len(zs) > short {
			return 0
		}
		k, _ := forward(keys, count, 1, mostKeys, -1, dst, zs, 0)
		return k
	}
	keyGap := evenGap(keys)
	if keyGap == 0 { // The first few may have a gap.
		keyGap = evenGap(keys[len(keys)/2:])
	}
	step := 0
	switch {
	case keyGap == 0:
		return 0
	case queryGap-queryGap/16 > keyGap: // With r keys a query, give or take jitter, step is r-1. That allows for a lost key.
		step = int(min(float64(queryGap)/float64(keyGap)-1.0/16, float64(len(keys)/2)))
	}
	return inSteps(keys, count-step, step, dst, zs)
}

// evenGap returns the first gap in x, if the next two are within a sixteenth of it and at most one number is missing among the
// first 16. Otherwise it returns 0. Random times pass once in thousands of tries. Integers may wrap here, which affects only speed.
func evenGap[T number.Any](x []T) T {
	if len(x) < 4 {
		return 0
	}
	a, b, c, n := x[1]-x[0], x[2]-x[1], x[3]-x[2], min(len(x)-1, 15)
	if slack := a / 16; a > 0 && b-slack <= a && a-slack <= b && c-slack <= a && a-slack <= c && x[n]-x[0]-a/2 < T(n+1)*a {
		return a
	}
	return 0
}

// inSteps expects each query to pass step more keys than the one before, or one more than that, and walks to the count of any other.
// It returns how many queries it has answered. The choice between the two steps is not charged, since it mostly follows a pattern.
// At worst, half of the queries mispredict it.
func inSteps[T number.Any](keys []T, count, step int, dst []int32, zs []T) (k int) {
	const (
		walkCycles  = 32  // for the mispredictions of a walk, which takes one more for each key
		longestWalk = 256 // A longer one would take longer than a binary search.
		spareCycles = 384 // The budget opens with these and one for each query, so that an early gap in the keys does not end the series.
	)
	spent, lastWalk := -spareCycles-int64(len(zs)), -2
	for dst = dst[:len(zs)]; uint(k) < uint(len(zs)); k++ {
		z, i := zs[k], count+step
		if uint(i) < uint(len(keys)) && keys[i] <= z {
			if i++; uint(i) >= uint(len(keys)) || z < keys[i] {
				count, dst[k] = i, int32(i-1)
				continue
			}
		} else if uint(i-1) < uint(len(keys)) && keys[i-1] <= z || i == 0 && number.IsNumber(z) {
			count, dst[k] = i, int32(i-1)
			continue
		}
		i, walked := int(min(uint(i), uint(len(keys)))), 0
		for ; walked < longestWalk && uint(i) < uint(len(keys)) && keys[i] <= z; walked++ {
			i++
		}
		for ; walked < longestWalk && uint(i-1) < uint(len(keys)) && z < keys[i-1]; walked++ {
			i--
		}
		// Each answer adds to the budget what a kernel's bisection would take, which is a cycle for each level.
		if spent += int64(walkCycles + walked); walked == longestWalk || number.IsNaN(z) || spent > int64(k)*int64(bits.Len(uint(len(keys)))) {
			return k
		}
		if k == lastWalk+1 { // After two walks in a row, it expects as many keys as the second passed, or one fewer.
			step = max(i-count-1, 0)
		}
		dst[k], count, lastWalk = int32(i-1), i, k
	}
	return k
}
