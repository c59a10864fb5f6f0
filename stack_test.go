package fbs_test

import (
	"cmp"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/interp"
	"github.com/fbs/fbs/quantize"
)

// A stack may move at any call, and an address that is held as an integer does not move with it. The tests here give every
// batch arrays on the stack. The stage "stacks" of .ci/run has the compiler move the stack at every call of the module.

// onStack is enough queries for the kernels and the ordered search.
const onStack = 3000

// stackLengths are those of a batch of a few queries, a short one and a long one.
var stackLengths = []int{3, 40, onStack}

// tens returns the edges 0, 10, 20 and so on.
func tens[T int32 | float64]() []T {
	edges := make([]T, 200)
	for i := range edges {
		edges[i] = T(10 * i)
	}
	return edges
}

// ramp stores queries that ascend through those edges, and returns them.
func ramp[T int32 | float64](zs []T) []T {
	for k := range zs {
		zs[k] = T(k / 2)
	}
	return zs
}

// isRamp reports whether the results are those for such queries, if each is its query divided by that number.
// An assertion would move the results to the heap.
func isRamp[T int32 | uint8 | float64](results []T, divisor int) bool {
	for k, result := range results {
		if result != T(k/2/divisor) {
			return false
		}
	}
	return len(results) > 0
}

func TestSearchesOnTheStack(t *testing.T) {
	for _, isa := range fbs.ISAs() {
		t.Setenv("FBS_ISA", isa.String())
		whole := tens[int32]()
		ints, floats := must(fbs.NewInt(whole)), must(fbs.New(tens[float64]()))
		converted := must(fbs.NewInt(whole, fbs.WithAlgorithm(fbs.Uniform)))
		funcs := must(fbs.NewFunc(whole, func(x int32) int32 { return x / 25 }, cmp.Compare))
		for _, n := range stackLengths {
			var memory [2 * onStack]int32
			for _, start := range []int{0, 1, n} { // The queries start at dst, within it and after it.
				dst, zs := memory[:n], memory[start:start+n]
				assert.True(t, isRamp(ints.SearchBatch(dst, ramp(zs)), 10), "%v, %d from %d", isa, n, start)
				assert.True(t, isRamp(converted.SearchBatch(dst, ramp(zs)), 10), "%v, %d from %d", isa, n, start)
				assert.True(t, isRamp(funcs.SearchBatch(dst, ramp(zs)), 10), "%v, %d from %d", isa, n, start)
				assert.True(t, isRamp(fbs.SearchSortedInt(dst, whole, ramp(zs)), 10), "%v, %d from %d", isa, n, start)
			}
			var zs [onStack]float64
			var edges [200]float64
			copy(edges[:], tens[float64]())
			assert.True(t, isRamp(floats.SearchBatch(memory[:], ramp(zs[:n])), 10), "%v, %d", isa, n)
			assert.True(t, isRamp(fbs.SearchSorted(memory[:], edges[:], zs[:n]), 10), "%v, %d", isa, n)
			assert.Panics(t, func() {
				var zs [onStack + 1]int32
				ints.SearchBatch(zs[1:], zs[:n])
			}, "%v, %d", isa, n)
		}
	}
}

func TestJobsOnTheStack(t *testing.T) {
	edges := tens[float64]()
	for _, isa := range fbs.ISAs() {
		t.Setenv("FBS_ISA", isa.String())
		curve, table := must(interp.NewLinear(edges, edges)), must(interp.NewGrid([][]float64{{0, 2048}}, []float64{0, 2048}))
		book := must(quantize.New(must(interp.NewLinear([]float64{0, 2048}, []float64{4.5, 2052.5})).PredictBatch(nil, edges)))
		for _, n := range stackLengths {
			var memory [onStack + 2]float64
			var codes [onStack]uint8
			zs := memory[1 : n+1]
			for start := range 3 { // dst starts before the queries, at them and within them.
				assert.True(t, isRamp(curve.PredictBatch(memory[start:], ramp(zs)), 1), "%v, %d from %d", isa, n, start)
			}
			assert.True(t, isRamp(table.PredictBatch(zs, ramp(zs)), 1), "%v, %d", isa, n)
			assert.True(t, isRamp(book.Encode(codes[:], ramp(zs)), 10), "%v, %d", isa, n)

			onHeap, h := must(hist.New(edges)), must(hist.New(edges))
			onHeap.AddWeighted(slices.Clone(zs), slices.Clone(zs))
			onHeap.AddBatch(slices.Clone(zs))
			h.AddWeighted(zs, zs)
			h.AddBatch(zs)
			assert.Equal(t, onHeap.Counts(), h.Counts(), "%v, %d", isa, n)
		}
	}
}

// addressesAsIntegers has each function that converts to uintptr, with what makes that safe on a stack that moves.
var addressesAsIntegers = map[string]string{
	"csrc/csrc.go init":                       "The address is in C's static memory.",
	"hist/shards.go add":                      "The integer is only hashed.",
	"internal/mem/huge_linux.go useHugePages": "The address is in the heap, and does not outlive its expression.",
	"internal/mem/lend.go Lend":               "The function has no call, and the compiler is told to add none.",
	"internal/mem/mem.go Aligned":             "The address is in the heap, and does not outlive its expression.",
	"internal/mem/overlap.go Overlap":         "Both addresses are taken in one expression, which has no call.",
	"internal/mem/overlap.go Overtakes":       "Both addresses are taken in one comparison, which has no call.",
}

func TestEveryAddressAsAnIntegerIsKnown(t *testing.T) {
	assert.ElementsMatch(t, slices.Collect(maps.Keys(addressesAsIntegers)), callersOf(t, "uintptr"),
		"keep addresses as pointers, or list the function with what makes it safe")
}
