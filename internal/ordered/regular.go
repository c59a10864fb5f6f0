package ordered

import (
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Regular answers evenly spaced queries among evenly spaced keys, such as the time axis of a chart among the scrapes of
// a metric. The CPU predicts every branch of a merge there, so a plain loop beats all else, and it needs no set-up.
//
// Regular takes at least one key, and the default rule. It returns how many of the queries it has answered, which is none
// unless the first few are evenly spaced. The answers may replace the queries. Each of its two loops has a budget
// that is about what a binary search would take, and gives up for good beyond that.
func Regular[T number.Any](hasKernel bool, dst []int32, keys, zs []T) int {
	const (
		sparse = 8    // With so many queries for each key, a merge beats a binary search even if it mispredicts every key.
		short  = 1024 // A kernel's sweep is quicker on more queries than these, if the keys are sparse.
	)
	queryGap := evenGap(zs)
	if queryGap == 0 || number.IsFloat[T]() && floats.Flushing() { // Only a kernel can switch subnormals back on.
		return 0
	}
	count := hot.Bit[int](keys[0] <= zs[0])
	if len(keys) > 1 && keys[1] <= zs[0] { // Most series start with their queries, and so spare this.
		count = search.Bisect(keys, 0, len(keys), zs[0])
	}
	if mostKeys := len(zs) / sparse; len(keys)-count <= mostKeys || zs[len(zs)-1] < keys[count+mostKeys] {
		if hasKernel && len(zs) > short {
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
	case queryGap-queryGap/16 > keyGap: // A whole number of keys for each query is rounded down, which allows for a lost key.
		step = int(min(float64(queryGap)/float64(keyGap)-1.0/16, float64(len(keys)/2)))
	}
	return inSteps(keys, count-step, step, dst, zs)
}

// evenGap returns the gap between the first four numbers, if they ascend in steps which differ by at most a sixteenth, and otherwise 0.
// Random times pass that test about once in 800.
func evenGap[T number.Any](x []T) T {
	if len(x) < 4 {
		return 0
	}
	a, b, c := x[1]-x[0], x[2]-x[1], x[3]-x[2]
	if slack := a / 16; a > 0 && b-slack <= a && a-slack <= b && c-slack <= a && a-slack <= c {
		return a
	}
	return 0
}

// inSteps answers queries for as long as most pass the expected number of keys, and returns how many. It walks to the count
// of any other. After two of those in a row, it expects as many keys as the second passed, or one fewer.
func inSteps[T number.Any](keys []T, count, step int, dst []int32, zs []T) (k int) {
	const (
		walkCycles  = 24  // for a walk, which is mostly mispredicted, and one more for each key
		longestWalk = 256 // A longer one would take longer than a binary search.
		queryCycles = 16  // The walks may take so many for each answer, which is what a kernel's binary search would.
		spareCycles = 128 // They may also take these and one for each query, so that an early gap in the keys does not end the series.
	)
	for spent, lastWalk := -int64(spareCycles+len(zs)), -2; ; k++ {
		if k, count = repeatStep(keys, count, step, dst, zs, k); k == len(zs) {
			return k
		}
		z, i, walked := zs[k], count+min(step, len(keys)-count), 0
		for ; walked < longestWalk && uint(i) < uint(len(keys)) && keys[i] <= z; walked++ {
			i++
		}
		for ; walked < longestWalk && uint(i-1) < uint(len(keys)) && z < keys[i-1]; walked++ {
			i--
		}
		if spent += int64(walkCycles + walked); walked == longestWalk || number.IsNaN(z) || spent > int64(k)*queryCycles {
			return k
		}
		if k == lastWalk+1 {
			step = max(i-count-1, 0)
		}
		dst[k], count, lastWalk = int32(i-1), i, k
	}
}

// repeatStep answers the queries from k on, for as long as each passes step more keys than the one before, or one more than
// that. It returns where it stopped, and the count there. The choice between the two steps is not charged, since it
// mostly follows a pattern. At worst, half of the queries mispredict it.
//
// If it were inlined, its loop would run out of registers.
//
//go:noinline
func repeatStep[T number.Any](keys []T, count, step int, dst []int32, zs []T, k int) (int, int) {
	for dst = dst[:len(zs)]; uint(k) < uint(len(zs)); k++ {
		z, i := zs[k], count+step
		switch {
		case uint(i) < uint(len(keys)) && keys[i] <= z:
			if i++; uint(i) < uint(len(keys)) && keys[i] <= z {
				return k, count
			}
		case uint(i-1) < uint(len(keys)):
			if !(keys[i-1] <= z) {
				return k, count
			}
		case i != 0 || number.IsNaN(z):
			return k, count
		}
		count, dst[k] = i, int32(i-1)
	}
	return k, count
}
