package quick

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
	"github.com/fbs/fbs/internal/shapes"
)

func build[T number.Any](t *testing.T, edges []T, rules search.Rules) *Table[T] {
	r := searchtest.Request(edges, rules)
	r.Machine.Frugal = true
	p, err := Plan(r)
	require.NoError(t, err)
	searchtest.Build(t, r, p)
	return p.Table.(*Table[T])
}

func TestAnyKeysWillDo(t *testing.T) {
	for _, s := range shapes.All() {
		for _, n := range []int{3, 20, 128} {
			build(t, shapes.Edges[float32](s, n, shapes.Rand(1)), search.Rules{RightClosed: true})
			build(t, shapes.Edges[float64](s, n, shapes.Rand(1)), search.Rules{Clamp: true})
		}
	}
	specials := slices.DeleteFunc(shapes.Specials[float64](), number.IsNaN)
	slices.Sort(specials)
	for n := 1; n <= len(specials); n++ {
		build(t, specials[:n], search.Rules{})
		build(t, specials[n-1:], search.Rules{RightClosed: true})
	}
}

func TestUsualBucketsTakeOneCompare(t *testing.T) {
	for _, edges := range [][]float64{
		{.005, .01, .025, .05, .1, .25, .5, 1, 2.5, 5, 10, math.Inf(1)},
		{0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, 2500, 5000, 7500, 10000},
		{math.Inf(-1), -3, -2, -1, 0, 1, 2, 3},
		shapes.Edges[float64](shapes.Log, 120, shapes.Rand(1)),
	} {
		table := build(t, edges, search.Rules{RightClosed: true})
		assert.Equal(t, int32(1), table.width, "%v", edges)
		assert.LessOrEqual(t, table.Bytes(), int64(96+8*len(edges)))
	}
}

// This keeps the example in docs/architecture.md true.
func TestTheManualsExample(t *testing.T) {
	table := build(t, []float64{1, 2, 5, 10, 25, 50}, search.Rules{RightClosed: true})
	for z, cell := range map[float64]uint64{1.9: 0, 2: 1, 2.2: 1, 2.25: 2, 5: 11, 5.4: 11, 5.5: 12, 26: 30} {
		assert.Equal(t, cell, FloatCell((*Inlined[float64])(table), z), z)
	}
	assert.Equal(t, []uint16{0, 1, 2, 2, 3, 5}, []uint16{table.starts[0], table.starts[1], table.starts[2], table.starts[11], table.starts[12], table.starts[30]})
}

func TestDurationsTakeOneCompare(t *testing.T) {
	r := searchtest.Request([]int64{0, 1e6, 5e6, 1e7, 25e6, 5e7, 1e8, 25e7, 5e8, 1e9, 5e9, 1e10}, search.Rules{RightClosed: true})
	p, err := Plan(r)
	require.NoError(t, err)
	searchtest.Build(t, r, p)
	assert.Equal(t, int32(1), p.Table.(*Table[int64]).width)
}
