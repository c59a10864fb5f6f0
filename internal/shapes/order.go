package shapes

import (
	"math/rand/v2"
	"slices"

	"github.com/fbs/fbs/internal/number"
)

// DrawOrder puts queries in a random kind of order, and returns words that describe it. They ascend or descend, or are
// several series that each ascend. Some draws then have runs of equal queries, late ones, or special values anywhere.
func DrawOrder[T number.Any](zs []T, r *rand.Rand) (description string) {
	series := len(zs)
	if description = "ascending"; r.IntN(3) == 0 {
		series, description = 20+DrawSize(len(zs), r), "in series"
	}
	if r.IntN(2) == 0 { // Otherwise each series spans all the edges.
		slices.Sort(zs)
		rotated := slices.Concat(zs[len(zs)/series/2*series:], zs[:len(zs)/series/2*series])
		copy(zs, rotated)
	}
	for run := range slices.Chunk(zs, series) {
		if slices.Sort(run); r.IntN(12) == 0 {
			slices.Reverse(run)
			description += ", descending"
		}
	}
	if r.IntN(4) == 0 {
		addRuns(zs, r)
		description += ", with runs"
	}
	if r.IntN(3) == 0 {
		for range 1 + DrawSize(len(zs)/10, r) {
			k := r.IntN(len(zs))
			early := max(k-1-DrawSize(len(zs), r), 0)
			zs[k], zs[early] = zs[early], zs[k]
		}
		description += ", some late"
	}
	if r.IntN(3) == 0 {
		for range 1 + r.IntN(4) {
			zs[r.IntN(len(zs))] = pick(Specials[T](), r)
		}
		description += ", with special values"
	}
	return description
}
