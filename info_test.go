package fbs

import (
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/shapes"
)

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

func TestReasonSaysWhetherABatchMayBeMerged(t *testing.T) {
	edges, ascending := shapes.IntEdges[int16](shapes.Hashes, 500, shapes.Rand(1)), make([]int16, 20_000)
	for k := range ascending {
		ascending[k] = int16(k)
	}
	for _, isa := range ISAs() {
		assert.True(t, merges(t, shapes.Convert[int64](edges), shapes.Convert[int64](ascending), WithISA(isa)), isa)
		assert.False(t, merges(t, shapes.Convert[int64](edges), shapes.Convert[int64](ascending), WithISA(isa), WithAlgorithm(Tree)), isa)
		assert.Equal(t, isa == Portable, merges(t, edges, ascending, WithISA(isa)), "16 bits on %v", isa)
	}
}

// merges reports whether an index sweeps any of zs, and checks that its Reason says so.
func merges[T Integer](t *testing.T, edges, zs []T, opts ...Option) bool {
	ix, err := NewInt(edges, opts...)
	require.NoError(t, err)
	swept := routesOf(ix.core()).routed(make([]int32, len(zs)), mem.Untype(zs)).Swept > 0
	assert.Equal(t, swept, strings.Contains(ix.Info().Reason, "may get a merge"), ix.Info().Reason)
	return swept
}
