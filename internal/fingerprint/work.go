package fingerprint

import (
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/mem"
)

// This file estimates what a search costs.

const (
	// This share of all queries is taken to lie on a key. Such a query ties, and has to read that key.
	onKeysShare = 0.15

	// The work is estimated from a sample of the keys, which is small beside building the table.
	keysPerSample, fewestSamples, mostSamples = 512, 16, 512
)

// The vector work of a query.
const (
	positionSteps  = 14 // load, order, clamp, subtract, shift, multiply, and store the cell and the fingerprint
	segmentSteps   = 14 // clamp, subtract, shift and store its segment, and separate that into its four lanes
	geometricSteps = 4  // shift, make a float of it, and subtract twice
	answerSteps    = 9  // test for a tie, add the base, and compare and blend for the outer keys
)

// LeastWork returns a lower bound on what a search of n keys takes.
func LeastWork(m *cost.Machine, n int) cost.Work {
	return m.Work().Steps(positionSteps + answerSteps).Fingerprints(int64(n) * cellBytes / evenlySpacedKeys)
}

// withSegments adds the work of finding a query's segment in a table of that many bytes.
func withSegments(w cost.Work, bytes int64) cost.Work {
	return w.Steps(segmentSteps).Shift().Load(bytes).Load(0)
}

// estimate works out the cost of a search with f, of whose segments that many have keys.
func estimate[S Lane](f *fit[S], m *cost.Machine, keys ordinals, used int) {
	segments, segmentBytes := len(f.segments), mem.SizeOf[segment[S]]()
	keyBytes := int64(keys.n) * int64(m.KeyBytes)
	f.work = m.Work().Steps(positionSteps + answerSteps).Fingerprints(cellBytes * int64(f.cells))
	if segments > 1 {
		f.work = withSegments(f.work, min(segmentBytes*int64(segments), mem.CacheLine*int64(used)))
	}
	if segments > 1 && f.Geometric {
		f.work = f.work.Steps(geometricSteps)
	}
	if inexact := slices.ContainsFunc(f.segments, func(s segment[S]) bool { return s.scale != 0 && !s.exact() }); inexact {
		f.work = f.work.Sometimes(onKeysShare, m.Work().Load(keyBytes))
	}
	var goLevels, kernelLevels float64
	samples := sampleCount(keys.n)
	for k := range samples {
		if n := inDoubt(&f.positions, keys, samplePosition(k, samples, keys.n)); n > 1 {
			f.doubted += 1 / float64(samples)
			goLevels += float64(bits.Len(uint(n))) / float64(samples)
			kernelLevels += float64(bits.Len(uint(n*m.KeyBytes/mem.CacheLine))) / float64(samples)
		}
	}
	f.work = f.work.Bisect(f.doubted, kernelLevels, goLevels, keyBytes)
}

// sampleCount returns how many of n keys to sample.
func sampleCount(n int) int { return min(max(n/keysPerSample, fewestSamples), mostSamples, n) }

// samplePosition cuts n positions into that many parts, and returns the middle of part k.
func samplePosition(k, parts, n int) int { return int((2*int64(k) + 1) * int64(n) / int64(2*parts)) }

// inDoubt estimates how many keys a query just after key i would have to bisect. Those are the keys of one stride
// if its cell is crowded, or the keys that share its fingerprint.
func inDoubt[S Lane](m *positions[S], keys ordinals, i int) int {
	u := keys.at(i)
	s := &m.segments[segmentAt[S](&m.Segments, u)]
	cellWidth := min((1<<32)/uint64(uint32(s.scale)), math.MaxUint64>>s.shift()) << s.shift()
	printWidth := cellWidth >> (printBits - 1)
	apart := func(from, to int) uint64 { return uint64(keys.at(to) - keys.at(from)) }
	if i >= slots/2 && i+slots/2 < keys.n && apart(i-slots/2, i+slots/2) > cellWidth && apart(i, i+1) > printWidth {
		return 1 // The usual case needs no counting.
	}
	within := func(width uint64) int { // This counts the keys in a range of that width around key i.
		from, to := u-int64(min(width/2, uint64(u-int64(s.low)))), u+int64(min(width/2, uint64(int64(s.high)-u)))
		return runLength(i, func(d int) bool { return keys.at(i-1-d) >= from }) +
			runLength(keys.n-i, func(d int) bool { return keys.at(i+d) <= to })
	}
	if u == keys.at(min(i+1, keys.n-1)) { // No query lies between equal keys, and one compare settles a query on them.
		return stride(within(cellWidth))
	}
	return max(stride(within(cellWidth)), within(printWidth))
}

// runLength returns the first i below n for which holds is false, or n. From there on, holds must stay false.
// It is a galloping search, and so takes time logarithmic in its result.
func runLength(n int, holds func(int) bool) int {
	from, step := 0, 1
	for ; from+step <= n && holds(from+step-1); step *= 2 {
		from += step
	}
	return from + sort.Search(min(step-1, n-from), func(i int) bool { return !holds(from + i) })
}
