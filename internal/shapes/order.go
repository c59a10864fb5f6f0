package shapes

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fbs/fbs/internal/number"
)

// An Order is a way in which queries are only partly in order.
type Order struct {
	Name string
	// rearrange takes the positions 0, 1, 2 ... of sorted queries. Its parameter is a length or a distance, or the odds against a flaw.
	rearrange func(at []int, p int, r *rand.Rand)
}

// missing is the position of a query that has no value.
const missing = -1

// The orders.
var (
	Ascending  = Order{"ascending", func([]int, int, *rand.Rand) {}}
	Descending = Order{"descending", func(at []int, _ int, _ *rand.Rand) { slices.Reverse(at) }}
	Shuffled   = Order{"shuffled", func(at []int, _ int, r *rand.Rand) { shuffle(at, r) }}
	// Runs are sorted, and each spans all the queries.
	Runs = Order{"runs", func(at []int, length int, r *rand.Rand) {
		shuffle(at, r)
		for run := range slices.Chunk(at, length) {
			slices.Sort(run)
		}
	}}
	// Series are pieces of the sorted queries, in any order.
	Series = Order{"series", func(at []int, length int, r *rand.Rand) {
		pieces := slices.Collect(slices.Chunk(at, length))
		shuffle(pieces, r)
		copy(at, slices.Concat(pieces...))
	}}
	Sawtooth = Order{"sawtooth", each(func(k, n, length int, _ *rand.Rand) int { return int(int64(k%length) * int64(n) / int64(length)) })}
	// SlightlyLate queries are up to 50 places behind, and Late ones any number.
	SlightlyLate = Order{"slightly late", flaws(func(k int, r *rand.Rand) int { return max(k-r.IntN(50), 0) })}
	Late         = Order{"late", flaws(func(k int, r *rand.Rand) int { return r.IntN(k + 1) })}
	// Missing queries are NaN, or 0 if they are integers.
	Missing = Order{"missing", flaws(func(int, *rand.Rand) int { return missing })}
	Jitter  = Order{"jitter", each(func(k, n, places int, r *rand.Rand) int { return min(k+r.IntN(places+1), n-1) })}
	// MostlyLeast is a shuffled column in which few queries differ from the least, as if the others were zero.
	MostlyLeast = Order{"mostly least", each(func(_, n, odds int, r *rand.Rand) int {
		if r.IntN(odds) > 0 {
			return 0
		}
		return r.IntN(n)
	})}
	// Held queries are the readings of a gauge that seldom changes.
	Held = Order{"held", func(at []int, odds int, r *rand.Rand) {
		shuffle(at, r)
		for k := 1; k < len(at); k++ {
			if r.IntN(odds) > 0 {
				at[k] = at[k-1]
			}
		}
	}}
	// Sources send their queries in bursts, and each has its own lag.
	Sources = Order{"sources", func(at []int, length int, r *rand.Rand) {
		for burst := range slices.Chunk(at, length) {
			lag := r.IntN(4) * len(at) / 40
			for k := range burst {
				burst[k] = max(burst[k]-lag, 0)
			}
		}
	}}
)

// AllOrders returns every order.
func AllOrders() []Order {
	return []Order{Ascending, Descending, Shuffled, Runs, Series, Sawtooth, SlightlyLate, Late, Missing, Jitter, MostlyLeast, Held, Sources}
}

func shuffle[E any](s []E, r *rand.Rand) {
	r.Shuffle(len(s), func(i, j int) { s[i], s[j] = s[j], s[i] })
}

// each puts query number position(k) of n in each place k.
func each(position func(k, n, p int, r *rand.Rand) int) func([]int, int, *rand.Rand) {
	return func(at []int, p int, r *rand.Rand) {
		for k := range at {
			at[k] = position(k, len(at), p, r)
		}
	}
}

// flaws does so in one place of p.
func flaws(position func(k int, r *rand.Rand) int) func([]int, int, *rand.Rand) {
	return each(func(k, _, odds int, r *rand.Rand) int {
		if r.IntN(odds) > 0 {
			return k
		}
		return position(k, r)
	})
}

// Arrange returns sorted queries in an order, whose parameter p is at least 1.
func Arrange[T number.Any](sorted []T, o Order, p int, r *rand.Rand) []T {
	at, zs := make([]int, len(sorted)), make([]T, len(sorted))
	for k := range at {
		at[k] = k
	}
	o.rearrange(at, p, r)
	for k, i := range at {
		if i != missing {
			zs[k] = sorted[i]
		} else if number.IsFloat[T]() {
			zs[k] = T(math.NaN())
		}
	}
	return zs
}

// DrawOrder puts queries in a random order, and returns words that describe it. A third of the draws ascend.
// Some draws then have runs of equal queries, or special values anywhere.
func DrawOrder[T number.Any](zs []T, r *rand.Rand) (description string) {
	o, p := pick([]Order{Ascending, pick(AllOrders(), r), pick(AllOrders(), r)}, r), 2+DrawSize(len(zs), r)
	copy(zs, Arrange(slices.Sorted(slices.Values(zs)), o, p, r))
	description = fmt.Sprint(o.Name, " ", p)
	if r.IntN(4) == 0 {
		addRuns(zs, r)
		description += ", with runs"
	}
	if r.IntN(3) == 0 {
		for range 1 + r.IntN(4) {
			zs[r.IntN(len(zs))] = pick(Specials[T](), r)
		}
		description += ", with special values"
	}
	return description
}

// Ticks returns n times that are a period apart, as the scrapes of a metric are. Each is late by up to jitter.
// One in odds is followed by a gap of up to 200 periods, unless odds is 0. A narrow type wraps around.
func Ticks[T number.Any](n int, start, period, jitter int64, odds int, r *rand.Rand) []T {
	times := make([]T, n)
	for i := range times {
		times[i] = T(start + r.Int64N(jitter+1))
		if start += period; odds > 0 && r.IntN(odds) == 0 {
			start += period * int64(1+DrawSize(199, r))
		}
	}
	return times
}

// DrawSeries returns sorted edges and at least 16 queries that are both about evenly spaced. The queries may start or end beyond
// the edges. In some draws, their second half is in another order.
func DrawSeries[T number.Any](r *rand.Rand) (edges, zs []T) {
	const period = 64
	m, step := 16+DrawSize(2000, r), int64(1+DrawSize(400*period, r))
	if r.IntN(2) == 0 {
		step = (step/period + 1) * period
	}
	n := 1 + int(min(int64(m)*step/period, 30_000))*(1+r.IntN(4))/3
	edges = Ticks[T](n, r.Int64N(period), period, pick([]int64{0, 1, 3}, r), pick([]int{0, 20, 300}, r), r)
	slices.Sort(edges)
	zs = Ticks[T](m, step*int64(r.IntN(3)-1)*int64(DrawSize(m/2, r)), step, 0, pick([]int{0, 0, 100}, r), r)
	if r.IntN(3) == 0 {
		DrawOrder(zs[m/2:], r)
	}
	return edges, zs
}
