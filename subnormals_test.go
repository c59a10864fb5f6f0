//go:build amd64 || arm64

package fbs

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/floatmode"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

// These tests switch subnormals off, as a C library in the same process can.

func flushGrids[T Float]() [][]T {
	tiny, small := number.Next(T(0)), number.MinNormal[T]()
	grids := [][]T{
		{0, 5, 10}, {-1, 0}, {-4, -3, -2, -2, -1, 0}, {0}, {1, 2, 3}, {-1, 1}, {-3, -2, -1, 0, 1, 2, 3},
		{-9 * tiny, -tiny, 0, 5 * tiny, 1}, {5 * tiny, 900 * tiny, small, 3 * small}, {-2 * small, 0, 2 * small},
		{small, 1.25 * small, 1.5 * small, 2 * small}, {-number.Prev(number.Top[T]()), 0},
	}
	for _, s := range shapes.All()[:slices.Max(sizes([]int{3}, len(shapes.All())))] {
		grids = append(grids, shapes.Edges[T](s, 200, shapes.Rand(1)))
	}
	return grids
}

func TestSubnormalsOff(t *testing.T) {
	forBoth(t, testSubnormalsOff[float32], testSubnormalsOff[float64])
}

func testSubnormalsOff[T Float](t *testing.T) {
	for _, edges := range flushGrids[T]() {
		zs := append(shapes.Probes(edges, 50), number.FromBits[T](77), -number.FromBits[T](77))
		// Go's own arithmetic is right unless a query or a gap between edges is zero or subnormal.
		ordinary := !slices.ContainsFunc(edges, func(x T) bool { return x != 0 && math.Abs(float64(x)) < 1e-30 })
		for _, r := range allRules(len(edges))[:min(len(allRules(len(edges))), 5)] {
			expected := wantAll(edges, r, zs)
			normal := slices.DeleteFunc(slices.Clone(zs), func(z T) bool { return math.Abs(float64(z)) < 1e-30 })
			later, expectedNormal := slices.Collect(everyIndex(t, edges, r.options()...)), wantAll(edges, r, normal)
			var during []*Index[T]
			require.True(t, floatmode.Flushing(func() {
				require.True(t, number.Flushing())
				during = slices.Collect(everyIndex(t, edges, r.options()...))
				for _, ix := range during {
					requireContract(t, ix, zs, expected)
					for i, x := range edges {
						require.Equal(t, number.Bits(x), number.Bits(ix.Edge(i)))
					}
				}
				for _, ix := range later {
					if got := longBatch(ix, nil, zs); ix.Info().ISA != Portable {
						requireAnswers(t, ix, "the kernel", zs, got, expected)
					}
					for _, z := range zs {
						if i := ix.Search(z); i < -1 || i >= len(edges) {
							t.Fatalf("%d for %v: %s", i, z, describe(ix))
						}
					}
					if ordinary {
						requireContract(t, ix, normal, expectedNormal)
					}
				}
			}), "the flags must stay as they were")
			for _, ix := range during {
				requireContract(t, ix, zs, expected)
			}
			if ordinary {
				require.Len(t, during, len(later), "nothing more is refused for %v", edges)
			}
		}
	}
}

func TestSubnormalsOffShowsInInfo(t *testing.T) {
	floatmode.Flushing(func() {
		info := must(t, []float64{0, 1, 2}, WithAlgorithm(Eytzinger), WithISA(Portable)).Info()
		require.Equal(t, Classic, info.Algorithm)
		require.Contains(t, info.Reason, "subnormal floats are switched off), in place of Eytzinger.")
	})
}

func TestSubnormalsOffStillValidates(t *testing.T) {
	floatmode.Flushing(func() {
		_, err := New([]float64{0, 9e-324, 4e-324, 1})
		require.ErrorIs(t, err, ErrUnsorted)
		_, err = New([]float64{0, 1e-300, 2e-300}, WithAlgorithm(Direct))
		require.ErrorContains(t, err, "subnormal floats, which are switched off")
	})
}

// The queries start evenly, so Go would take them for a regular series. It would then take the subnormal one for zero.
func TestSubnormalsOffLeaveASeriesToTheKernel(t *testing.T) {
	edges := []float64{-8, 0, 8}
	zs := append([]float64{-4, -3, -2, -1, -number.Next(0.0)}, slices.Repeat([]float64{1}, 30)...)
	expected := wantAll(edges, rules{}, zs)
	for _, isa := range ISAs()[1:] {
		capISA(t, isa)
		floatmode.Flushing(func() { require.Equal(t, expected, SearchSorted(nil, edges, zs), isa) })
	}
}

// The ordered search in Go compares floats, and would take these subnormal queries for zero.
func TestSubnormalsOffKeepAscendingQueriesExact(t *testing.T) {
	edges := append([]float64{-1, 0, 9 * number.Next(0.0)}, shapes.Edges[float64](shapes.Paper, 500, shapes.Rand(1))[1:]...)
	var zs []float64
	for _, z := range []float64{-0.5, -number.Next(0.0), 0, number.Next(0.0), edges[2], 0.5} {
		zs = append(zs, slices.Repeat([]float64{z}, 2000)...)
	}
	expected := wantAll(edges, rules{}, zs)
	for _, isa := range ISAs() {
		floatmode.Flushing(func() {
			ix := must(t, edges, WithISA(isa))
			requireAnswers(t, ix, "an ascending batch", zs, ix.SearchBatch(nil, zs), expected)
		})
	}
}

// Small integers have the bits of subnormal floats, so a kernel that compared them as floats would depend on the mode.
func TestSubnormalsOffLeaveIntegersExact(t *testing.T) {
	testIntegersWithoutSubnormals[int32](t)
	testIntegersWithoutSubnormals[int64](t)
}

func testIntegersWithoutSubnormals[T int32 | int64](t *testing.T) {
	edges, zs := make([]T, 3000), make([]T, 20_000)
	for i := range edges {
		edges[i] = T(i*i/100 - 500)
	}
	for k := range zs {
		zs[k] = T(k - 1000)
	}
	expected := wantAll(edges, rules{}, zs)
	for _, isa := range ISAs() {
		capISA(t, isa)
		floatmode.Flushing(func() {
			require.True(t, slices.Equal(expected, SearchSortedInt(nil, edges, zs)), isa)
			for _, a := range []Algorithm{Auto, Tree, Fingerprint} {
				ix, err := NewInt(edges, WithAlgorithm(a))
				require.NoError(t, err)
				requireAnswers(t, ix, "an ascending batch", zs, ix.SearchBatch(nil, zs), expected)
			}
		})
	}
}
