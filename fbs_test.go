package fbs

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/enum"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

// Equal bins at any origin and step, computed in the usual ways or jittered up to what Uniform accepts.
func TestEqualBins(t *testing.T) { forBoth(t, testEqualBins[float32], testEqualBins[float64]) }

func testEqualBins[T Float](t *testing.T) {
	t.Parallel()
	r, accepted, rounds := shapes.Rand(9), 0, slices.Max(sizes([]int{60}, 1500))
	for round := range rounds {
		step := T(math.Ldexp([]float64{1, 5, 0.1, r.Float64()}[r.IntN(4)], r.IntN(40)-20))
		origin := step * T([]float64{0, -7, 1e3 * r.NormFloat64(), math.Ldexp(1, number.MantissaBits[T]()-r.IntN(12))}[r.IntN(4)])
		edges, jitter := make([]T, 2+r.IntN(1<<r.IntN(12))), T(0.2*r.Float64())
		for i := range edges {
			edges[i] = []T{
				origin + T(i)*step, T(float64(origin) + float64(i)/(1/float64(step))), origin + (T(i)+jitter*T(r.Float64()))*step,
				edges[max(i-1, 0)] + step,
			}[round%4]
		}
		rules := allRules(2)[r.IntN(8)]
		var zs []T
		for _, z := range shapes.Probes(edges, 15) { // alone among sure queries, nothing else puts it in doubt
			zs = append(append(zs, z), slices.Repeat([]T{-number.Top[T]()}, 127)...)
		}
		zs = slices.Concat(zs, shapes.Queries(edges, 200, r), shapes.Probes(edges, 300))
		for _, isa := range ISAs() {
			if ix, err := New(edges, rules.options(WithAlgorithm(Uniform), WithISA(isa))...); err == nil {
				requireContract(t, ix, zs, wantAll(edges, rules, zs))
				accepted++
			}
		}
	}
	assert.Greater(t, accepted, rounds*len(ISAs())*3/4)
}

// A C compiler that reassociates drops the sum that rounds Uniform's positions.
func TestPositionsAreRounded(t *testing.T) {
	for ix := range everyIndex(t, []float64{0, 1, 2, 3, 4}) {
		requireContract(t, ix, slices.Repeat([]float64{0.97, 1, 2, 3}, 100), slices.Repeat([]int32{0, 1, 2, 3}, 100))
	}
}

func TestComputedTenths(t *testing.T) {
	edges := make([]float64, 11)
	for k := range edges {
		edges[k] = float64(k) * 0.1
	}
	for ix := range everyIndex(t, edges) {
		requireContract(t, ix, []float64{0.3, 0.6, 0.7}, []int32{2, 5, 6})
	}
}

func TestLanesAndLengths(t *testing.T) {
	forBoth(t, testLanesAndLengths[float32], testLanesAndLengths[float64])
}

func testLanesAndLengths[T Float](t *testing.T) {
	edges := shapes.Edges[T](shapes.Paper, 15, shapes.Rand(3))
	var zs []T
	for _, special := range shapes.Specials[T]() {
		for lane := range 16 {
			vector := shapes.Queries(edges, 16, shapes.Rand(uint64(lane)))
			vector[lane] = special
			zs = append(zs, vector...)
		}
	}
	zs = append(zs, zs[:300]...)
	expected := wantAll(edges, rules{}, zs)
	lengths := append(enum.UpTo(70), 127, 128, 129, 144, 255, 256, 257, 272, 4095, 4096, 4097, 4112)
	for ix := range everyIndex(t, edges) {
		requireContract(t, ix, zs, expected)
		for _, m := range lengths {
			dst := slices.Repeat([]int32{-7}, m+20)
			requireAnswers(t, ix, "SearchBatch", zs[m%64:], ix.SearchBatch(dst[:0], zs[m%64:][:m]), expected[m%64:][:m])
			require.Equal(t, int32(-7), slices.Max(dst[m:]), "wrote past %d answers; %s", m, ix.Info().Reason)
		}
	}
}

func TestSearchBatchReusesCapacity(t *testing.T) {
	ix, dst := must(t, []float64{1, 2}), make([]int32, 1, 3)
	assert.Same(t, &dst[0], &ix.SearchBatch(dst, []float64{0, 1, 2})[0])
	assert.Equal(t, []int32{1, 1, 1, 1}, ix.SearchBatch(dst, []float64{2, 2, 2, 2}))
	assert.Equal(t, []int32{-1, 0, 1}, dst[:3], "a dst that is too short stays as it was")
	assert.Empty(t, ix.SearchBatch(dst, nil))
}

func TestFindAndEdge(t *testing.T) { forBoth(t, testFindAndEdge[float32], testFindAndEdge[float64]) }

func testFindAndEdge[T Float](t *testing.T) {
	inf, tiny, negativeZero := number.Top[T](), number.Next(T(0)), T(math.Copysign(0, -1))
	for _, edges := range [][]T{
		{3}, {7, 7}, {1, number.Next(T(1)), 2}, {-1, negativeZero}, {1, 1, 2, 3, 3, 3, 4, 4},
		{-inf, -inf, number.Next(-inf), -tiny, 0, negativeZero, 0, tiny, number.Prev(inf), inf, inf},
	} {
		for _, r := range allRules(len(edges)) {
			input := slices.Clone(edges)
			ix := must(t, input, r.options()...)
			clear(input) // the index has its own copy
			require.Equal(t, len(edges), ix.Len())
			for i, x := range edges {
				require.Equal(t, number.Bits(x), number.Bits(ix.Edge(i)), "edge %d of %v, %+v", i, edges, r)
			}
			for _, z := range shapes.Probes(edges, 100) {
				last := -1
				for i, x := range edges {
					if x == z {
						last = i
					}
				}
				i, found := ix.Find(z)
				require.Equal(t, last, i, "%v in %v, %+v", z, edges, r)
				require.Equal(t, last >= 0, found)
			}
		}
	}
}

func TestSearchSorted(t *testing.T) { forBoth(t, testSearchSorted[float32], testSearchSorted[float64]) }

func testSearchSorted[T Float](t *testing.T) {
	for _, isa := range ISAs() {
		capISA(t, isa)
		assert.Equal(t, slices.Repeat([]int32{-1}, 16), SearchSorted(nil, nil, shapes.Specials[T]()))
		for _, s := range shapes.All() {
			for _, n := range []int{1, 2, 7, 300} {
				r := shapes.Rand(4)
				edges := shapes.Edges[T](s, n, r)
				zs := shapes.Probes(edges, n)
				require.Equal(t, wantAll(edges, rules{}, zs), SearchSorted(nil, edges, zs), "%s on %v", s.Name, isa)

				edges[n/2] = number.NaN[T]()
				r.Shuffle(n, func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
				got := SearchSorted(nil, edges, zs)
				require.True(t, slices.Min(got) >= -1 && int(slices.Max(got)) < n, "unsorted edges gave %v", got)
			}
		}
	}
}

func TestAllowEmpty(t *testing.T) {
	floats, bytes := slices.Repeat(shapes.Specials[float64](), 9), slices.Repeat(shapes.Specials[int8](), 16)
	none := slices.Repeat([]int32{-1}, 144)
	for _, r := range allRules(0) {
		for ix := range everyIndex[float64](t, nil, r.options(AllowEmpty())...) {
			requireContract(t, ix, floats, none)
			i, found := ix.Find(1)
			assert.True(t, i == -1 && !found && ix.Len() == 0)
		}
		for ix := range everyIntIndex[int8](t, nil, r.options(AllowEmpty())...) {
			requireContract(t, ix, bytes, none)
		}
	}
	ring, err := NewInt[int8](nil, AllowEmpty(), WithMemoryLimit(0))
	require.NoError(t, err)
	requireContract(t, ring, bytes, none)
	assert.Equal(t, 0, must(t, []float64{1}, AllowEmpty()).Search(1))
	for _, option := range []Option{WithClamp(), WithClosedEnds()} {
		_, err := New[float64](nil, AllowEmpty(), option)
		require.ErrorIs(t, err, ErrTooFewEdges)
	}
}

func TestUnbuiltIndexPanicsInGo(t *testing.T) {
	zs := make([]float64, 1000)
	for _, ix := range []*Index[float64]{nil, {}} {
		for _, use := range []func(){
			func() { ix.Search(0) }, func() { ix.SearchBatch(nil, zs) }, func() { ix.SearchParallel(nil, zs, 2) },
			func() { ix.Find(0) }, func() { ix.Len() }, func() { ix.Edge(0) }, func() { ix.Info() },
		} {
			assert.PanicsWithValue(t, "fbs: use of an Index that New did not build", use)
		}
	}
}
