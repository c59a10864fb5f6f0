package index_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/shapes"
)

// These tests count what the search of ordered queries does, in Go and in each kernel. The generative test checks its answers.

// A counted index tells what its ordered search did.
type counted struct{ *index.Typed[float64] }

func newCounted(t *testing.T, edges []float64, opts ...fbs.Option) counted {
	ix, err := fbs.New(edges, opts...)
	require.NoError(t, err)
	return counted{index.CoreOfFloats((*index.Floats[float64])(ix)).Tables.(*index.Typed[float64])}
}

// newSlowIndex returns an index whose table is believed to take so many cycles a query in a kernel, and three times that in Go.
// So the counts are the same whichever table Auto picks.
func newSlowIndex(t *testing.T, edges []float64, isa fbs.ISA, cycles int16, opts ...fbs.Option) counted {
	ix := newCounted(t, edges, append(opts, fbs.WithISA(isa))...)
	if isa == fbs.Portable {
		cycles *= 3
	}
	*ix.GroupCycles() = 16 * cycles
	return ix
}

func (ix counted) tally(zs []float64) kernel.Tally { return ix.Routed(make([]int32, len(zs)), zs) }

func sortedQueries(edges []float64, m int) []float64 {
	return slices.Sorted(slices.Values(shapes.Queries(edges, m, shapes.Rand(2))))
}

func TestOrderedQueriesAreSwept(t *testing.T) {
	const m = 20_000
	r := shapes.Rand(1)
	edges := shapes.Edges[float64](shapes.Clustered, 100_000, r)
	for _, isa := range fbs.ISAs() {
		ix := newSlowIndex(t, edges, isa, 16)
		for _, keys := range []int{100, m / 10, m, 4 * m} {
			sorted := sortedQueries(edges[5000:5000+keys], m)
			for name, c := range map[string]struct {
				zs    []float64
				least float64 // of the share that is swept
			}{
				"ascending":        {sorted, 0.99},
				"slightly late":    {shapes.Arrange(sorted, shapes.SlightlyLate, 100, r), 0.95},
				"series":           {shapes.Arrange(sorted, shapes.Series, 1000, r), 0.85},
				"NaNs first":       {slices.Concat([]float64{math.NaN(), math.NaN()}, sorted), 0.9},
				"seldom NaN":       {shapes.Arrange(sorted, shapes.Missing, 1000, r), 0.75},
				"a shuffled end":   {slices.Concat(sorted[:m/2], shapes.Arrange(sorted[m/2:], shapes.Shuffled, 1, r)), 0.49},
				"a shuffled start": {slices.Concat(shapes.Arrange(sorted[:m/4], shapes.Shuffled, 1, r), sorted[m/4:]), 0.5},
			} {
				assert.Greater(t, float64(ix.tally(c.zs).Swept)/m, c.least, "%s, among %d keys on %v", name, keys, isa)
			}
		}
	}
}

// A miss wastes about as much as the table takes for 8 queries in Go, and for 32 in a kernel. So the swept queries and the allowance must bound
// the misses, whatever the order is.
func TestMissesAreBounded(t *testing.T) {
	r := shapes.Rand(1)
	for _, isa := range fbs.ISAs() {
		wasted := int64(32)
		if isa == fbs.Portable {
			wasted = 8
		}
		for _, n := range []int{250, 20_000} {
			edges := shapes.Edges[float64](shapes.Clustered, n, r)
			for _, cycles := range []int16{2, 16} {
				ix := newSlowIndex(t, edges, isa, cycles)
				for _, m := range []int{50, 600, 20_000} {
					sorted := sortedQueries(edges, m)
					for _, o := range shapes.AllOrders() {
						for _, p := range []int{2, 5, 20, 60, 150} {
							tally, about := ix.tally(shapes.Arrange(sorted, o, p, r)), fmt.Sprintf("%d queries, %s %d, among %d edges on %v", m, o.Name, p, n, isa)
							// The first miss needs a batch that is eight times as long, and the allowance is 1/32 in all.
							assert.LessOrEqual(t, tally.Misses, min(int64(m)/(8*wasted), 1)+(tally.Swept+int64(m)/32)/wasted, about)
						}
					}
				}
			}
		}
	}
}

// Each of these batches starts well, and has no query that is out of reach. Only the account can stop the sweep.
func TestCostlySweepsGiveUp(t *testing.T) {
	const m, start = 20_000, 200
	edges := shapes.Edges[float64](shapes.Clustered, 20_000, shapes.Rand(1))
	for name, position := range map[string]func(k int) int{
		"to and fro":    func(k int) int { return k % 2 * 20 },
		"dense at once": func(k int) int { return k * 3 % len(edges) },
	} {
		zs := slices.Repeat(edges[:1], m)
		for k := range m - start {
			zs[start+k] = edges[position(k)]
		}
		for _, isa := range fbs.ISAs() {
			swept := newSlowIndex(t, edges, isa, 2).tally(zs).Swept
			assert.True(t, start/2 < swept && swept < 2*start, "%s on %v: %d were swept", name, isa, swept)
		}
	}
}

func TestSparseQueriesAreLeftToTheTable(t *testing.T) {
	edges := shapes.Edges[float64](shapes.Clustered, 100_000, shapes.Rand(1))
	for _, isa := range fbs.ISAs() {
		tally := newSlowIndex(t, edges, isa, 4).tally(sortedQueries(edges, 2000))
		assert.Zero(t, tally.Swept, isa)
		assert.Positive(t, tally.Misses, isa)
	}
}

func TestOnlyAutoNoticesTheOrder(t *testing.T) {
	edges := shapes.Edges[float64](shapes.Clustered, 1000, shapes.Rand(1))
	sorted := sortedQueries(edges, 50_000)
	for _, isa := range fbs.ISAs() {
		assert.Positive(t, newCounted(t, edges, fbs.WithISA(isa)).tally(sorted).Swept, isa)
		assert.Zero(t, newCounted(t, edges, fbs.WithISA(isa), fbs.WithAlgorithm(fbs.Tree)).tally(sorted), isa)
	}
}

// A kernel searches a job in blocks, and each has an account of its own. Without a kernel, the jobs call SearchBatch.
func TestJobsKeepTheAccount(t *testing.T) {
	const m, blocks = 20_000, 10
	edges := shapes.Edges[float64](shapes.Clustered, 250, shapes.Rand(1))
	sorted, encode := sortedQueries(edges, m), kernel.Job{Kind: kernel.Encode, Out: make([]byte, m)}
	for _, isa := range fbs.ISAs()[1:] {
		ix := newSlowIndex(t, edges, isa, 4)
		assert.Greater(t, ix.RunWithTally(encode, sorted).Swept, int64(m*9/10), isa)
		assert.LessOrEqual(t, ix.RunWithTally(encode, shapes.Arrange(sorted, shapes.Runs, 20, shapes.Rand(1))).Misses, int64(2*blocks), isa)
	}
}

// The savings of this batch would overflow an int of 32 bits.
func TestALongSweepKeepsItsAccountInRange(t *testing.T) {
	const m = 1 << 21
	ix := newSlowIndex(t, shapes.Edges[float64](shapes.Clustered, 250, shapes.Rand(1)), fbs.Portable, 600)
	assert.Zero(t, ix.tally(make([]float64, m)).Misses)
}

// The key of a right-closed edge at +Inf is NaN. No query has passed it, and none is below it either.
func TestSweepsStopAtAnInfiniteEdge(t *testing.T) {
	const m = 4096
	for _, isa := range fbs.ISAs() {
		for _, n := range []int{8, m / 8, 4 * m} {
			finite := shapes.Edges[float64](shapes.Clustered, n, shapes.Rand(1))
			ix := newSlowIndex(t, append(finite, slices.Repeat([]float64{math.Inf(1)}, 100)...), isa, 16, fbs.WithRightClosed())
			zs, got := append(sortedQueries(finite, m), slices.Repeat([]float64{math.Inf(1)}, m)...), make([]int32, 2*m)
			assert.Greater(t, ix.Routed(got, zs).Swept, int64(2*m*9/10), "among %d edges on %v", n, isa)
			for k, z := range zs {
				require.Equal(t, ix.Search(math.Float64bits(z)), int(got[k]), "%v among %d edges on %v", z, n, isa)
			}
		}
	}
}
