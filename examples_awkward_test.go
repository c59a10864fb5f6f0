package fbs_test

import (
	"fmt"
	"math"
	"slices"
	"sort"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/shapes"
)

// People copy the examples, so these tests give them awkward input.

func TestResamplingKeepsASeriesFlatOrRising(t *testing.T) {
	assert.Equal(t, []float64{21.3}, must(resample([]float64{0, 10}, []float64{21.3, 21.3}, []float64{2})))
	r := shapes.Rand(1)
	times := shapes.Edges[float64](shapes.Paper, 50, r)
	grid := slices.Sorted(slices.Values(append(shapes.Queries(times, 5000, r), times...)))
	for _, rise := range []float64{0, 1e-15, 1e-14, 1e-9, 7} {
		values := make([]float64, len(times))
		for i := range values {
			values[i] = 21.3 + float64(i)*rise
		}
		resampled := must(resample(times, values, grid))
		assert.True(t, slices.IsSorted(resampled), rise)
		assert.Equal(t, []float64{values[0], values[len(values)-1]}, []float64{slices.Min(resampled), slices.Max(resampled)}, rise)
	}
}

func TestResamplingNaN(t *testing.T) {
	nan := math.NaN()
	assert.Equal(t, "[1 NaN NaN 3 3.5 NaN]", fmt.Sprint(must(resample([]float64{0, 1, 2, 3}, []float64{1, nan, 3, 4}, []float64{0, 0.5, 1, 2, 2.5, nan}))))
	assert.Equal(t, "[NaN]", fmt.Sprint(must(resample(nil, nil, []float64{0}))))
	for _, times := range [][]float64{{nan, 1}, {0, nan}, {math.Inf(-1), 1}, {1, 0}, {1}} {
		_, err := resample(times, []float64{1, 2}, []float64{0.5})
		require.Error(t, err, times)
	}
}

func TestJoiningNaN(t *testing.T) {
	nan := math.NaN()
	_, err := lastQuotes([]float64{nan, nan, 10, 20}, []float64{15})
	require.ErrorContains(t, err, "NaN")
	assert.Equal(t, []int32{-1, 0, -1}, must(lastQuotes([]float64{10, 20}, []float64{nan, 15, nan})))
	assert.Equal(t, []int32{-1}, must(lastQuotes(nil, []float64{15})))
}

func TestStrictJoinsAtRepeatsAndExtremes(t *testing.T) {
	r := shapes.Rand(1)
	for n := range 200 {
		edges, shape := shapes.Draw[int64](n, r)
		zs := slices.Concat(edges, shapes.Specials[int64](), shapes.DrawQueries(edges, 50, r))
		for k, got := range lastBelow(edges, zs) {
			want, _ := slices.BinarySearch(edges, zs[k])
			require.Equal(t, want-1, int(got), "%d among %d edges (%s)", zs[k], n, shape)
		}
	}
	assert.Equal(t, []int32{-1, 2}, lastBelow(slices.Repeat([]int64{math.MinInt64}, 3), []int64{math.MinInt64, 0}))
}

func TestVersionedKeysWithAwkwardNames(t *testing.T) {
	r := shapes.Rand(1)
	draw := func() versionedKey { return versionedKey{[]byte(shapes.Awkward.Key(r, nil)), r.Uint64N(5) - 2} }
	for n := range 100 {
		edges := make([]versionedKey, n)
		for i := range edges {
			edges[i] = draw()
		}
		slices.SortFunc(edges, compareVersioned)
		search := must(newVersionedSearch(edges))
		for range 100 {
			z := draw()
			require.Equal(t, sort.Search(n, func(i int) bool { return compareVersioned(edges[i], z) > 0 })-1, search(z), "%v in %v", z, edges)
		}
	}
	_, err := newVersionedSearch([]versionedKey{{nil, 1}, {nil, 2}})
	require.Error(t, err)
}
