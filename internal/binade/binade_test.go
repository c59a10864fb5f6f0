package binade

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
	"github.com/fbs/fbs/internal/shapes"
)

func TestShapes(t *testing.T) {
	searchtest.Shapes(t, 0.9, Plan[float32])
	searchtest.Shapes(t, 0.9, Plan[float64])
}

func build[T number.Float](t *testing.T, edges []T) kernel.Table[T] {
	r := searchtest.Request(edges, search.Rules{})
	p, err := Plan(r)
	require.NoError(t, err)
	return searchtest.Build(t, r, p)
}

func TestTheExampleInThePackageComment(t *testing.T) {
	r := searchtest.Request([]float32{0, 1, 1.25, 1.5, 3, 100}, search.Rules{})
	table := &Table[float32]{keys: r.Inner, wordShift: 29, cells: Map[float32]{
		cut:   cut{low: 0x3f7fffff, high: 0x40400000, segmentShift: 23, shifts: []uint8{23, 21, 23}},
		first: 0x3f800000, length: 0x40400000 - 0x3f800000, cells: 6,
	}}
	searchtest.Build(t, r, search.Plan{Table: table})
	for segment, offset := range map[uint32]int{126: -126, 127: -507, 128: -123} {
		assert.Equal(t, uint32(offset)&offsetMask, table.cells.entries[segment&table.cells.segmentMask]&offsetMask)
	}
	assert.Equal(t, 5, table.cells.Cell(0x40200000))
	assert.Equal(t, uint64(0x3fc00000), number.Bits(table.words[5]))
	assert.Equal(t, 3, table.Search(2.5))
}

func TestRepeats(t *testing.T) {
	for step, needsRanks := range map[float64]bool{1: false, 0.1: true} {
		var edges []float64
		for i := range 300 {
			edges = append(edges, step*float64(i/7))
		}
		assert.Equal(t, needsRanks, build(t, edges).Ranks != nil, "steps of %v", step)
	}
}

func TestOuterKeysGetCellsOnlyIfNear(t *testing.T) {
	edges := shapes.Edges[float64](shapes.Log, 100, shapes.Rand(1))
	assert.True(t, build(t, edges).Binade.OuterKeys)
	assert.False(t, build(t, append(edges, 1e300)).Binade.OuterKeys)
}

func TestFitsABudgetThatOnlyFewSegmentsMeet(t *testing.T) {
	var edges []float64
	for x := 256.0; x < 512; x++ {
		edges = append(edges, x)
	}
	r := searchtest.Request(edges, search.Rules{})
	r.Budget = 2500
	p, err := Plan(r)
	require.NoError(t, err)
	searchtest.Build(t, r, p)
	assert.LessOrEqual(t, p.Bytes, r.Budget)
}

func TestOneClosePairTakesLittleRoom(t *testing.T) {
	edges := shapes.Edges[float64](shapes.Log, 1000, shapes.Rand(1))
	k := build(t, slices.Insert(edges, 501, edges[500]*(1+1e-7)))
	assert.Less(t, len(k.Cells)+4*len(k.Sections), 512<<10)
}
