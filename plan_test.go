package fbs

import (
	"os"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/shapes"
)

func TestBinadeFitsWhereverItDoesInGo(t *testing.T) {
	for _, isa := range ISAs() {
		for limit := 312; limit < 700; limit++ {
			must(t, []float64{5, 8, 72, 75, 705}, WithAlgorithm(Binade), WithISA(isa), WithMemoryLimit(limit))
		}
	}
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
	const allocatorsHeader = 8
	assert.LessOrEqual(t, allocatorsHeader+reflect.TypeFor[Index[float64]]().Size()+reflect.TypeFor[index.Typed[float64]]().Size(), uintptr(704), "a size class")
	assert.LessOrEqual(t, allocatorsHeader+reflect.TypeFor[IntIndex[uint64]]().Size()+reflect.TypeFor[index.Typed[uint64]]().Size(), uintptr(index.HeaderBytes))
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
				forSetting := testing.AllocsPerRun(3, func() { _ = os.Getenv("FBS_ISA") }) // which allocates on Windows
				assert.LessOrEqual(t, testing.AllocsPerRun(3, func() { _, _ = New(edges, opts...) }), 12+forSetting, info.Reason)
			}
		}
	}
}
