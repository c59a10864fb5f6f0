package fbs

import (
	"errors"
	"flag"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/enum"
)

var expectedISA = flag.String("isa", "", "the instruction set that this CPU and build must end up on")

func TestBestISA(t *testing.T) {
	best := slices.Max(ISAs())
	t.Logf("testing %v", ISAs())
	assert.Equal(t, best, must(t, []float64{1, 2}).Info().ISA)
	if *expectedISA != "" {
		assert.Equal(t, *expectedISA, best.String())
	}
}

func TestISACap(t *testing.T) {
	capISA(t, Portable)
	edges := []float64{1, 2}
	for _, limit := range enum.UpTo(NEON) {
		t.Setenv("FBS_ISA", limit.String())
		allowed := slices.DeleteFunc(slices.Clone(cpuISAs), func(isa ISA) bool {
			return isa > limit && (isa != NEON || limit == Portable) // no cap of amd64 holds on arm64
		})
		assert.Equal(t, allowed, ISAs())
		assert.Equal(t, slices.Max(allowed), must(t, edges).Info().ISA)
		for _, isa := range enum.UpTo(NEON) {
			_, err := New(edges, WithISA(isa))
			assert.Equal(t, !slices.Contains(allowed, isa), errors.Is(err, ErrUnsupported), "%v under %v", isa, limit)
		}
	}
	t.Setenv("FBS_ISA", "altivec")
	_, err := New(edges)
	require.ErrorIs(t, err, ErrUnsupported)
	require.ErrorContains(t, err, `"altivec"`)
	require.ErrorContains(t, err, "FBS_ISA")
	assert.Equal(t, make([]int32, 100), SearchSorted(nil, edges, slices.Repeat([]float64{1.5}, 100)))
}

// capISA sets FBS_ISA for the rest of a test, and has it read, so that SearchSorted follows it too.
func capISA(t *testing.T, isa ISA) {
	t.Cleanup(func() { ISAs() })
	t.Setenv("FBS_ISA", isa.String())
	ISAs()
}

func TestSearchSortedDoesNotReadTheEnvironment(t *testing.T) {
	best, edges := slices.Max(cpuISAs), make([]float64, 100)
	capISA(t, best)
	t.Setenv("FBS_ISA", "portable")
	SearchSorted(nil, edges, edges)
	assert.Equal(t, best, lastBestISA())
	assert.Equal(t, Portable, must(t, edges).Info().ISA)
	assert.Equal(t, Portable, lastBestISA())
}

func TestDarwinReleases(t *testing.T) {
	for release, keeps := range map[string]bool{
		"": false, "21": false, "19.6.0": false, "21.2.0": false, "21.3.0": true, "21.10.0": true, "22.0.0": true,
	} {
		assert.Equal(t, keeps, darwinKeepsMasks(release), release)
	}
}
