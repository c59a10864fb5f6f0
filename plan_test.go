package fbs

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/shapes"
)

// The other tests pass over refusals, so this one pins down which there are.
func TestKernelsExist(t *testing.T) { forBoth(t, testKernelsExist[float32], testKernelsExist[float64]) }

func testKernelsExist[T Float](t *testing.T) {
	edges := shapes.Edges[T](shapes.Paper, 16, shapes.Rand(1))
	needs := map[Algorithm]ISA{
		Classic: AVX512 + 1, DirectFMA: AVX2, DirectCacheFMA: AVX2, DirectGap2FMA: AVX2, Nonary: AVX2,
	}
	if floats.Size[T]() == 8 {
		needs[Pentary], needs[Nonary] = AVX2, AVX512
	}
	for _, a := range Algorithms()[1:] {
		best := Portable
		for _, isa := range ISAs() {
			ix, err := New(edges, WithAlgorithm(a), WithISA(isa))
			if isa != Portable && isa < needs[a] {
				require.ErrorIs(t, err, ErrUnsupported)
				continue
			}
			require.NoError(t, err)
			assert.Equal(t, isa != Portable, ix.minBatch < 100, describe(ix))
			best = isa
		}
		info := must(t, edges, WithAlgorithm(a)).Info()
		assert.Equal(t, a, info.Algorithm)
		assert.Equal(t, best, info.ISA)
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

func TestMemoryLimit(t *testing.T) { forBoth(t, testMemoryLimit[float32], testMemoryLimit[float64]) }

func testMemoryLimit[T Float](t *testing.T) {
	t.Parallel()
	for _, s := range shapes.All() {
		edges := shapes.Edges[T](s, 500, shapes.Rand(5))
		zs, copyBytes, r := shapes.Probes(edges, 50), len(edges)*floats.Size[T](), rules{rightClosed: true}
		expected := wantAll(edges, r, zs)
		for _, spare := range sizes([]int{0, 3000}, 100, 600, 10000, 1<<20) {
			for ix := range everyIndex(t, edges, r.options(WithMemoryLimit(copyBytes+spare))...) {
				require.LessOrEqual(t, ix.Info().Bytes, copyBytes+spare, describe(ix))
				requireContract(t, ix, zs, expected)
			}
		}
		unlimited := must(t, edges, WithMemoryLimit(math.MaxInt)).Info()
		assert.Equal(t, must(t, edges, WithMemoryLimit(64<<20)).Info(), unlimited, "Auto takes only what pays")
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
		for _, a := range []Algorithm{Auto, LeadBit, Eytzinger, Nonary, DirectGap, DirectWindow, Binade, BinadeWindow, Tree} {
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

func TestStartsAreAsNarrowAsTheEdgesAllow(t *testing.T) {
	for n, size := range map[int]int{256: 1, 257: 2, 65536: 2, 65537: 4} {
		ix := must(t, shapes.Edges[float64](shapes.Paper, n, shapes.Rand(1)), WithAlgorithm(Direct))
		assert.Equal(t, size, ix.engine.table.CellSize, "%d edges", n)
	}
}

func TestLeadBitPadsToQ(t *testing.T) {
	for n, q := range map[int]int{1: 1, 7: 7, 8: 12, 11: 12, 12: 14, 14: 15, 15: 15, 16: 24} {
		assert.Len(t, must(t, make([]float64, n), WithAlgorithm(LeadBit)).engine.table.Keys, q, "%d edges", n)
	}
}

func TestDirectGapTakesTheSmallestQ(t *testing.T) {
	for run := 1; run < 12; run++ {
		var edges []float64
		for x := range 20 {
			edges = append(edges, slices.Repeat([]float64{float64(x)}, run)...)
		}
		assert.Equal(t, run, must(t, edges, WithAlgorithm(DirectGap)).engine.table.Width)
	}
	edges := shapes.Edges[float64](shapes.Paper, 1000, shapes.Rand(1))
	for q, limit := 1, 1<<20; q < 6; q++ { // a byte less than q takes calls for q+1
		ix := must(t, edges, WithAlgorithm(DirectGap), WithMemoryLimit(limit))
		assert.Equal(t, q, ix.engine.table.Width)
		limit = ix.Info().Bytes - 1
	}
}

func TestBinadeRepeats(t *testing.T) {
	for step, needsRanks := range map[float64]bool{1: false, 0.1: true} {
		var edges []float64
		for i := range 300 {
			edges = append(edges, step*float64(i/7))
		}
		assert.Equal(t, needsRanks, must(t, edges, WithAlgorithm(Binade)).engine.table.Ranks != nil, "steps of %v", step)
		checkEdges(t, edges, allRules(len(edges)))
	}
}

func TestRegisterLeavesSingleQueriesToCells(t *testing.T) {
	if len(ISAs()) <= int(AVX2) {
		t.Skip("Auto picks Register from AVX2 up")
	}
	for _, n := range []int{2, 8, 16} {
		reason := must(t, shapes.Edges[float32](shapes.Paper, n, shapes.Rand(1))).Info().Reason
		assert.Regexp(t, "^Register .* single queries use DirectCache", reason)
	}
}
