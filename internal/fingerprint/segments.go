package fingerprint

import (
	"math/bits"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// This file chooses how to cut the keys into segments.

const (
	// There may be enough segments to follow a density that changes smoothly, or enough to tell one burst of keys from
	// the next. These are the keys for each segment in those two cases.
	smoothKeys, burstKeys = 256, 16
	fewestSegments        = 32      // Fewer would hardly help, and any keys can afford this many.
	mostSmoothSegments    = 1 << 10 // So many stay in the first-level cache.
	mostBurstSegments     = 1 << 20 // So many take up to 32 MiB, and more would miss as often as the keys do.

	// The first and the last segment each also take one key in this many, so that outliers do not stretch the others.
	outerShare = 512
)

// bestCut returns the segments that promise the lowest price, or none if no segments promise a price below toBeat.
// It tries few and many, and equal and geometric ones. It judges each by a sample, since making them reads every key.
func bestCut[S Lane](m *cost.Machine, keys ordinals, toBeat float64) (best kernel.Segments, bestSegments int) {
	n := keys.n
	samples := sampleCount(n)
	for _, most := range [...]int{min(max(n/smoothKeys, fewestSegments), mostSmoothSegments), min(n/burstKeys, mostBurstSegments)} {
		for _, geometric := range [...]bool{false, true} {
			if most < fewestSegments || n <= slots {
				continue
			}
			cut, segments := newCut[S](keys, most, geometric)
			bytes := int64(segments) * mem.SizeOf[segment[S]]()
			work := withSegments(LeastWork(m, n), bytes)
			price := priceOf(work, bytes+int64(n)*cellBytes/typicalKeys, n)
			// A query in a crowded cell bisects about three levels, of which a kernel's window takes all but one.
			perCrowded := work.Bisect(1/float64(samples), 1/float64(samples), 3/float64(samples), 0).BatchCycles() - work.BatchCycles()
			for k := 0; k < samples && price < toBeat; k++ {
				if wouldCrowd[S](&cut, keys, samplePosition(k, samples, n-slots)) {
					price += perCrowded
				}
			}
			if price < toBeat {
				best, bestSegments, toBeat = cut, segments, price
			}
		}
	}
	return best, bestSegments
}

// newCut returns the finest cut into at most that many segments, and how many it has.
func newCut[S Lane](keys ordinals, most int, geometric bool) (cut kernel.Segments, segments int) {
	outer := keys.n / outerShare
	cut = kernel.Segments{From: keys.at(outer), To: keys.at(keys.n - 1 - outer), Geometric: geometric}
	last := segmentOf[S](&cut, uint64(cut.To-cut.From))
	cut.Shift = uint32(bits.Len64(last / uint64(most)))
	return cut, int(last>>cut.Shift) + 1
}

// wouldCrowd reports whether more keys than a cell has slots, from key i on, lie within the width of one of their cells.
func wouldCrowd[S Lane](cut *kernel.Segments, keys ordinals, i int) bool {
	segment := segmentAt[S](cut, keys.at(i))
	inSegment := func(j int) bool { return segmentAt[S](cut, keys.at(j)) == segment }
	if !inSegment(i + slots) {
		return false
	}
	first := i - runLength(i, func(d int) bool { return inSegment(i - 1 - d) })
	last := i + runLength(keys.n-1-i, func(d int) bool { return inSegment(i + 1 + d) })
	span := func(from, to int) float64 { return float64(uint64(keys.at(to) - keys.at(from))) }
	return span(i, i+slots) <= span(first, last)*typicalKeys/float64(last-first+1)
}

// firstKeysOf returns where the keys of each segment start, and where those of the last segment end.
func firstKeysOf[T number.Any, S Lane](cut *kernel.Segments, segments int, keys []T) []int32 {
	firstKeys := make([]int32, segments+1)
	if from, to := cut.From, cut.To; segments > 1 {
		for i, key := range keys { // The last key of each segment leaves its mark.
			firstKeys[segmentOf[S](cut, number.ClampedDistance(number.Order(key), from, to))+1] = int32(i + 1)
		}
	}
	for s := range segments { // A segment without keys ends where the one before it does.
		firstKeys[s+1] = max(firstKeys[s+1], firstKeys[s])
	}
	firstKeys[segments] = int32(len(keys))
	return firstKeys
}
