package fbs

import (
	"math"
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

// The other tests pass over refusals. On equal steps, integers are refused no more than float64 is.
func TestIntegersHaveEveryAlgorithm(t *testing.T) {
	var floats, bytes, hashes []Info
	note := func(all *[]Info, info Info) { *all = append(*all, Info{Algorithm: info.Algorithm, ISA: info.ISA}) }
	for ix := range everyIndex(t, []float64{0, 9, 18, 27}) {
		note(&floats, ix.Info())
	}
	for ix := range everyIntIndex(t, []uint8{0, 9, 18, 27}) {
		note(&bytes, ix.Info())
	}
	for ix := range everyIntIndex(t, []uint64{0, 9, 18, 27}) {
		note(&hashes, ix.Info())
		if slices.Contains([]Algorithm{Offset, Eytzinger, Register, Tree, Fingerprint}, ix.Info().Algorithm) {
			assert.Equal(t, ix.Info().ISA != Portable, tableOf[uint64](ix) != nil, describe[uint64](ix))
		}
	}
	byName := len(ISAs()) // from where Auto's end
	floats = append(floats, Info{Algorithm: Radix, ISA: Portable})
	assert.ElementsMatch(t, floats[byName:], bytes[byName:])
	assert.ElementsMatch(t, floats[byName:], hashes[byName:])
}
