package fbs

import (
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

// The other tests pass over refusals, so this one pins down which there are.
func TestKernelsExist(t *testing.T) { forBoth(t, testKernelsExist[float32], testKernelsExist[float64]) }

func testKernelsExist[T Float](t *testing.T) {
	edges := shapes.Edges[T](shapes.Equal, 16, shapes.Rand(1))
	vectorBytes := map[Algorithm]int{Classic: math.MaxInt, Quick: math.MaxInt, Pentary: 4 * number.Size[T](), Nonary: 8 * number.Size[T]()}
	for _, a := range Algorithms()[1:] {
		if a == Radix { // which is for integers
			continue
		}
		best := Portable
		for _, isa := range ISAs() {
			ix, err := New(edges, WithAlgorithm(a), WithISA(isa))
			if isa != Portable && isa.vectorBytes() < vectorBytes[a] || isa == SSE && strings.HasSuffix(a.String(), "FMA") {
				require.ErrorIs(t, err, ErrUnsupported)
				continue
			}
			require.NoError(t, err)
			assert.Equal(t, isa != Portable, ix.core().Kernel() != nil, describe(ix))
			best = isa
		}
		info := must(t, edges, WithAlgorithm(a)).Info()
		assert.Equal(t, a, info.Algorithm)
		assert.Equal(t, best, info.ISA)
	}
}

// An index that names an instruction set must have the kernel, for integers too.
func TestIntegerKernelsExist(t *testing.T) {
	for _, isa := range ISAs()[1:] {
		for _, a := range []Algorithm{Offset, Eytzinger, Register, Tree, Fingerprint} {
			assert.True(t, kernelOf[int32](a, isa).Exists() && kernelOf[uint64](a, isa).Exists(), "%v on %v", a, isa)
		}
	}
}

func TestBinadeFitsWhereverItDoesInGo(t *testing.T) {
	for _, isa := range ISAs() {
		for limit := 312; limit < 700; limit++ {
			must(t, []float64{5, 8, 72, 75, 705}, WithAlgorithm(Binade), WithISA(isa), WithMemoryLimit(limit))
		}
	}
}

func TestAutoIsConstantTimeOnRealShapes(t *testing.T) {
	for _, s := range shapes.All() {
		if s.Name == "nested" {
			continue
		}
		edges := shapes.Edges[float64](s, 5000, shapes.Rand(1))
		info := must(t, edges).Info()
		assert.NotContains(t, []Algorithm{Auto, Offset, Eytzinger, Tree}, info.Algorithm, s.Name)
		assert.Contains(t, info.Reason, info.Algorithm.String())
		assert.Equal(t, info, must(t, edges).Info(), "the plan is deterministic")
	}
}

func TestReasonSaysWhatRuns(t *testing.T) {
	edges := shapes.IntEdges[uint32](shapes.Hashes, 595, shapes.Rand(1))
	reason := func(opts ...Option) string {
		ix, err := NewInt(edges, opts...)
		require.NoError(t, err)
		return ix.Info().Reason
	}
	assert.Equal(t, "All searches run in Go and use Tree (a binary tree of 6 levels, over 38 leaves with up to 16 edges each), as was requested.",
		reason(WithAlgorithm(Tree), WithISA(Portable)))
	assert.Regexp(t, `^All searches run in Go and use Radix \(\d+ equal cells\), which Auto chose`, reason(WithISA(Portable)))
	for _, isa := range ISAs()[1:] {
		assert.Regexp(t, `^Long batches on `+isa.String()+` use (Fingerprint|Tree) \(.*\) and single searches use Radix `, reason(WithISA(isa)))
	}
	assert.Equal(t, Quick, must(t, []float64{1, 2, 5, 10}, WithISA(Portable)).Info().Algorithm)
}

// This keeps the example in docs/architecture.md true.
func TestTheManualsExample(t *testing.T) {
	for isa, want := range map[ISA]Info{Portable: {Algorithm: Quick, Bytes: 110}, AVX2: {Algorithm: Register, Bytes: 302}} {
		if slices.Contains(ISAs(), isa) {
			ix := must(t, []float64{1, 2, 5, 10, 25, 50}, WithRightClosed(), WithISA(isa))
			assert.Equal(t, want, Info{Algorithm: ix.Info().Algorithm, Bytes: ix.Info().Bytes})
			assert.Contains(t, ix.Info().Reason, "Quick (31 cells with at most 1 of the edges each)")
			assert.Equal(t, 1, ix.Search(5))
		}
	}
}

func TestAutoTakesOnlyTheMemoryThatPays(t *testing.T) {
	for _, s := range shapes.All() {
		edges := shapes.Edges[float64](s, 500, shapes.Rand(5))
		assert.Equal(t, must(t, edges, WithMemoryLimit(64<<20)).Info(), must(t, edges, WithMemoryLimit(math.MaxInt)).Info())
	}
}

func liveBytes() int {
	var m runtime.MemStats
	runtime.GC()
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int(m.HeapAlloc)
}

func TestBytesIsWhatStaysAllocated(t *testing.T) {
	if testing.Short() {
		t.Skip("builds large tables")
	}
	const pageRounding = 64 << 10
	for _, s := range shapes.All() {
		edges := shapes.Edges[float64](s, 100_000, shapes.Rand(6))
		for _, a := range []Algorithm{Auto, LeadBit, Eytzinger, Nonary, DirectGap, DirectWindow, Binade, BinadeWindow, Tree, Fingerprint} {
			var ix *Index[float64]
			before := liveBytes()
			total := allocated(func() { ix, _ = New(edges, WithAlgorithm(a)) })
			assert.Less(t, total, 2*(64*len(edges)+64<<10), "%v on %s, scratch included", a, s.Name)
			if ix != nil {
				assert.InDelta(t, liveBytes()-before, ix.Info().Bytes, pageRounding, "%v on %s", a, s.Name)
			}
			runtime.KeepAlive(edges)
		}
	}
}

func TestAutoPicksUniformForEqualBins(t *testing.T) {
	for _, isa := range ISAs() {
		for _, n := range []int{1001, 200_000} {
			info := must(t, shapes.Edges[float64](shapes.Equal, n, shapes.Rand(1)), WithISA(isa), WithClosedEnds()).Info()
			assert.Equal(t, Uniform, info.Algorithm, info.Reason)
			assert.Equal(t, 8*n, info.Bytes)
		}
	}
}

func TestLargeIndexesAreSmall(t *testing.T) {
	if testing.Short() {
		t.Skip("builds large tables")
	}
	for _, s := range []shapes.Shape{shapes.Paper, shapes.Clustered} {
		edges := shapes.Edges[float64](s, 1_500_000, shapes.Rand(1))
		ix, zs := must(t, edges), slices.Concat(shapes.Probes(edges, 3000), shapes.Queries(edges, 3000, shapes.Rand(2)))
		assert.LessOrEqual(t, ix.Info().Bytes, 20*len(edges), ix.Info().Reason)
		requireContract(t, ix, zs, wantAll(edges, rules{}, zs))
	}
}

func TestSmallIndexesAreCheap(t *testing.T) {
	assert.LessOrEqual(t, reflect.TypeFor[Index[float64]]().Size(), uintptr(696), "with the allocator's header, a size class")
	for _, s := range shapes.All() {
		assert.Less(t, must(t, shapes.Edges[float64](s, 40, shapes.Rand(1))).Info().Bytes, 10<<10, s.Name)
	}
	for _, edges := range [][]float64{
		{.005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5, 10},
		{0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, 2500, 5000, 7500, 10000},
		shapes.Edges[float64](shapes.Equal, 21, shapes.Rand(1)),
		shapes.Edges[float64](shapes.Log, 40, shapes.Rand(1)),
		shapes.Edges[float64](shapes.Log, 120, shapes.Rand(1)),
	} {
		for _, isa := range ISAs() {
			opts := []Option{WithRightClosed(), WithISA(isa)}
			info := must(t, edges, opts...).Info()
			assert.LessOrEqual(t, info.Bytes, 512+32*len(edges), info.Reason)
			if !testing.Short() { // as it is under the sanitizers, which allocate more
				assert.LessOrEqual(t, testing.AllocsPerRun(3, func() { _, _ = New(edges, opts...) }), 12.0, info.Reason)
			}
		}
	}
}
