package fbs

import (
	"flag"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var expectedISA = flag.String("isa", "", "the instruction set that this CPU and build must end up on")

func TestBestISA(t *testing.T) {
	best := slices.Max(ISAs())
	t.Logf("testing %v, skipping %v", ISAs(), upTo(AVX512)[best+1:])
	assert.Equal(t, best, must(t, []float64{1, 2}).Info().ISA)
	if *expectedISA != "" {
		assert.Equal(t, *expectedISA, best.String())
	}
}

func TestISACap(t *testing.T) {
	edges := []float64{1, 2}
	for _, limit := range upTo(AVX512) {
		t.Setenv("FBS_ISA", limit.String())
		assert.Equal(t, upTo(min(limit, cpuISA)), ISAs())
		assert.Equal(t, min(limit, cpuISA), must(t, edges).Info().ISA)
		_, err := New(edges, WithISA(limit+1))
		require.ErrorIs(t, err, ErrUnsupported)
	}
	t.Setenv("FBS_ISA", "neon")
	_, err := New(edges)
	require.ErrorIs(t, err, ErrUnsupported)
	require.ErrorContains(t, err, `"neon"`)
	require.ErrorContains(t, err, "FBS_ISA")
	assert.Equal(t, make([]int32, 100), SearchSorted(nil, edges, slices.Repeat([]float64{1.5}, 100)))
}
