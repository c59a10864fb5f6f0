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
var (
	// ownIntegerKernels search integers as they are. The others that have kernels search a converted copy.
	ownIntegerKernels = []Algorithm{Offset, Eytzinger, Register, Tree, Fingerprint}
	onlyIntegers      = []Algorithm{Radix}
	// leastLanes has the algorithms that lack a kernel on narrow vectors, or on all.
	leastLanes = map[Algorithm]int{Pentary: 4, Nonary: 8, Classic: math.MaxInt, Quick: math.MaxInt}
)

func TestKernelsExist(t *testing.T) { forBoth(t, testKernelsExist[float32], testKernelsExist[float64]) }

func testKernelsExist[T Float](t *testing.T) {
	edges := shapes.Edges[T](shapes.Equal, 16, shapes.Rand(1))
	for _, a := range Algorithms()[1:] {
		if slices.Contains(onlyIntegers, a) {
			continue
		}
		best := Portable
		for _, isa := range ISAs() {
			ix, err := New(edges, WithAlgorithm(a), WithISA(isa))
			if isa != Portable && isa.vectorBytes()/number.Size[T]() < leastLanes[a] || isa == SSE && strings.HasSuffix(a.String(), "FMA") {
				require.ErrorIs(t, err, ErrUnsupported)
				continue
			}
			require.NoError(t, err)
			assert.Equal(t, isa != Portable, tableOf(ix) != nil, describe(ix))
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
		for _, a := range ownIntegerKernels {
			assert.True(t, kernelOf(number.TypeOf[int32](), a, isa).Exists() && kernelOf(number.TypeOf[uint64](), a, isa).Exists(), "%v on %v", a, isa)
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
		if slices.Contains(ownIntegerKernels, ix.Info().Algorithm) {
			assert.Equal(t, ix.Info().ISA != Portable, tableOf[uint64](ix) != nil, describe[uint64](ix))
		}
	}
	byName := len(ISAs()) // from where Auto's end
	for _, a := range onlyIntegers {
		floats = append(floats, Info{Algorithm: a, ISA: Portable})
	}
	assert.ElementsMatch(t, floats[byName:], bytes[byName:])
	assert.ElementsMatch(t, floats[byName:], hashes[byName:])
}
