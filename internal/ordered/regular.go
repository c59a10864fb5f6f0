package ordered

import (
	"math/bits"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// Regular answers evenly spaced queries among evenly spaced keys, such as the time axis of a chart among the scrapes of
// a metric. The CPU predicts every branch of a merge there, so a plain loop beats all else, and it needs no set-up.
//
// Regular takes at least one key, and the default rule. It returns how many of the queries it has answered,
// which is none unless a few queries and a few keys are evenly spaced. It keeps an account as [Search] does, against the binary
// search that would answer them otherwise, and gives up for good when that is overdrawn. The answers may replace the queries.
func Regular[T number.Any](hasKernel bool, dst []int32, keys, zs []T) int {
	const short = 512       // More queries than these repay a sweep.
	const callCycles = 1024 // to set up a binary search. A shift stands in for dividing them among its queries.
	queryGap := evenGap(zs)
	if queryGap == 0 || number.IsFloat[T]() && floats.Flushing() { // Only a kernel can switch subnormals back on.
		return 0
	}
	// Keys are sparse if most queries pass none. With one for every eight queries, they need not even be evenly spaced.
	step, sparse := 0, len(zs) <= short && len(keys) <= len(zs)/8
	if !sparse {
		keyGap := evenGap(keys)
		if keyGap == 0 { // The first few may have a gap.
			keyGap = evenGap(keys[len(keys)/2:])
		}
		if sparse = queryGap < keyGap/4; keyGap == 0 || sparse && hasKernel && len(zs) > short {
			return 0
		}
		if queryGap-queryGap/16 > keyGap { // A whole number of keys for each query is rounded down, which allows for a lost key.
			step = int(min(float64(queryGap)/float64(keyGap)-1.0/16, float64(len(keys)/2)))
		}
	}
	count := hot.Bit[int](keys[0] <= zs[0])
	if len(keys) > 1 && keys[1] <= zs[0] { // Most series start with their queries, and so spare this.
		count = search.Bisect(keys, 0, len(keys), zs[0])
	}
	tableCycles := BisectionCycles(hasKernel, len(keys)) + callCycles>>bits.Len(uint(len(zs)))
	var s sweeper[T] // A literal would be built elsewhere and copied, which stalls.
	// The account opens with the time of an eighth of a short batch, so that an early gap in the keys does not end the series.
	s.keys, s.dst, s.zs, s.worth, s.credit = keys, dst, zs, tableCycles-fillCycles, min(len(zs), short)/8*tableCycles
	if sparse {
		return s.merge(count, 1, -1)
	}
	return s.inSteps(count-step, step)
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
func (s *sweeper[T]) inSteps(count, step int) (k int) {
	const (
		walkCycles  = 24  // for a walk, which is mostly mispredicted, and one more for each key
		longestWalk = 256 // A longer one would take longer than a binary search.
	)
	for spent, lastWalk := -int64(s.credit), -2; ; k++ {
		if k, count = s.repeatStep(k, count, step); k == len(s.zs) {
			return k
		}
		keys, z, walked := s.keys, s.zs[k], 0
		i := count + min(step, len(keys)-count)
		for ; walked < longestWalk && uint(i) < uint(len(keys)) && keys[i] <= z; walked++ {
			i++
		}
		for ; walked < longestWalk && uint(i-1) < uint(len(keys)) && z < keys[i-1]; walked++ {
			i--
		}
		spent += int64(walkCycles + walked)
		if walked == longestWalk || number.IsNaN(z) || spent > int64(k)*int64(s.worth) {
			return k
		}
		if k == lastWalk+1 {
			step = max(i-count-1, 0)
		}
		s.dst[k], count, lastWalk = int32(i-1), i, k
	}
}

// repeatStep answers the queries from k on, for as long as each passes step more keys than the one before, or one more than
// that. It returns where it stopped, and the count there. The choice between the two steps is not charged, since it
// mostly follows a pattern. At worst, half of the queries mispredict it.
//
// If it were inlined, its loop would run out of registers.
//
//go:noinline
func (s *sweeper[T]) repeatStep(k, count, step int) (int, int) {
	for keys, zs, dst := s.keys, s.zs, s.dst[:len(s.zs)]; uint(k) < uint(len(zs)); k++ {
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
