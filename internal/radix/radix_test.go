package radix

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
	"github.com/fbs/fbs/internal/shapes"
)

// build builds and checks a table in the bytes that Auto allows, with the keys in memory, just beyond the cache, and in it.
func build(t *testing.T, edges []int64) (table *Table[int64]) {
	const inMemory, justBeyond, cached = 0.01, 0.3, 100 // the size of the cache, as a share of that of the keys
	for _, cache := range []float64{inMemory, justBeyond, cached} {
		r := searchtest.Request(edges, search.Rules{})
		r.Budget, r.Machine.Caches[1] = int64(max(8*len(edges), 2<<10)), cache*float64(r.Keys.Bytes())
		p, err := Plan(r)
		require.NoError(t, err)
		require.LessOrEqual(t, p.Bytes, r.Budget)
		searchtest.Build(t, r, p)
		table = p.Table.(*Table[int64])
		require.Equal(t, cache != cached, table.uncached)
		require.Equal(t, cache == inMemory, table.inMemory)
	}
	return table
}

// meanWork returns how many nodes a search for one of the keys passes, and how many keys it then steps over.
func meanWork(t *Table[int64], edges []int64) (nodes, keys float64) {
	covered := slices.DeleteFunc(slices.Clone(edges), func(z int64) bool { return !Covers(t.inlined(), z) })
	for _, z := range covered {
		start := t.root[rootCell(t.inlined(), z)]
		for ; start >= crowded; nodes++ {
			start = t.cells[cellOf(&t.nodes[start-crowded], z)]
		}
		keys += float64(t.Search(z) + 1 - int(start%answered))
	}
	return nodes / float64(len(covered)), keys / float64(len(covered))
}

func TestEveryShapeTakesFewSteps(t *testing.T) {
	for _, s := range shapes.AllInts() {
		edges := shapes.IntEdges[int64](s, 20_000, shapes.Rand(1))
		nodes, keys := meanWork(build(t, edges), edges)
		assert.Less(t, nodes, 3.0, s.Name)
		assert.Less(t, keys, 8.0, s.Name)
	}
}

func TestKeysThatCrowdAtEitherEndTakeOneNode(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		r, edges := shapes.Rand(1), make([]int64, 20_000)
		for i := range edges {
			edges[i] = int64(sign * math.Exp(43*r.Float64()))
		}
		slices.Sort(edges)
		table := build(t, edges)
		nodes, _ := meanWork(table, edges)
		assert.Less(t, nodes, 1.25)
		assert.Equal(t, sign < 0, table.nodes[0].pivot > 0)
	}
}

func TestAnOutlierDoesNotMakeCellsGeometric(t *testing.T) {
	edges := shapes.Convert[int64](shapes.IntEdges[int32](shapes.Hashes, 5000, shapes.Rand(1)))
	assert.Zero(t, build(t, slices.Insert(edges, 0, math.MinInt64)).nodes[0].pivot)
}

func TestRunsAreSkipped(t *testing.T) {
	edges := slices.Concat(slices.Repeat([]int64{math.MinInt64}, 900), slices.Repeat([]int64{5}, 900), []int64{math.MaxInt64})
	_, keys := meanWork(build(t, edges), edges)
	assert.Zero(t, keys)
}

func TestLongCellsNeedNoNodeBeyondTheCaches(t *testing.T) {
	var edges []int64
	for i := range int64(20_000) { // Every burst of 100 keys lies in one cell of the root.
		edges = append(edges, i/100<<40+i*i)
	}
	r := searchtest.Request(edges, search.Rules{})
	r.Machine.Caches[1] = 64
	p, err := Plan(r)
	require.NoError(t, err)
	searchtest.Build(t, r, p)
	assert.Empty(t, p.Table.(*Table[int64]).nodes)
	assert.GreaterOrEqual(t, len(build(t, edges).nodes), 200, "within the caches")
}

func TestOnlySortedQueriesAvoidMisses(t *testing.T) {
	edges := shapes.IntEdges[int64](shapes.Hashes, 5000, shapes.Rand(1))
	table, zs := build(t, edges), shapes.IntQueries(edges, 1000, shapes.Rand(2))
	table.uncached = true
	assert.False(t, table.avoidsMisses(zs))
	slices.Sort(zs)
	assert.True(t, table.avoidsMisses(zs))
}

func TestTheExampleInThePackageComment(t *testing.T) {
	edges := []int64{0, 300}
	for x := range int64(20) {
		edges = append(edges, 1000+x)
	}
	b := builder[int64]{table: &Table[int64]{keys: edges}, cellsPerKey: 0.25, cellKeys: cachedCellKeys, room: 1000, keysInQueue: 20}
	require.True(t, b.buildNode(crowdedCell{cell: new(uint32), from: 2, to: 22}))
	assert.Equal(t, []uint32{2, 5, 9, 13, 17, 21}, b.newCells.Table())
	assert.Equal(t, uint32(2), cellOf(&b.newNodes.Table()[0], 1008))
}

func TestRootAnswersQueriesInTheGaps(t *testing.T) {
	r := shapes.Rand(1)
	edges := append(shapes.IntEdges[int64](shapes.Bursts, 5000, r), math.MaxInt64)
	table := build(t, edges)
	assert.True(t, table.rootAnswers(shapes.IntQueries([]int64{edges[0], math.MaxInt64}, 1000, r)))
	assert.False(t, table.rootAnswers(shapes.IntQueries(edges, 1000, r)))
}

func TestBytesCountsEveryPart(t *testing.T) {
	for _, s := range shapes.AllInts() {
		p, err := Plan(searchtest.Request(shapes.IntEdges[int64](s, 5000, shapes.Rand(1)), search.Rules{}))
		require.NoError(t, err)
		table := p.Table.(*Table[int64])
		assert.Len(t, slices.Concat(mem.Bytes(table.root), mem.Bytes(table.cells), mem.Bytes(table.nodes)), int(p.Bytes), s.Name)
	}
}

func TestEveryBudgetFits(t *testing.T) {
	bisected := 0
	for _, s := range shapes.AllInts() {
		for budget := int64(0); budget < 2000; budget += 1 + budget/3 {
			r := searchtest.Request(shapes.IntEdges[int64](s, 900, shapes.Rand(1)), search.Rules{Clamp: budget%2 == 1})
			r.Budget = budget
			p, err := Plan(r)
			require.NoError(t, err)
			require.LessOrEqual(t, p.Bytes, budget)
			searchtest.Build(t, r, p)
			if _, ok := p.Table.(*binary.Table[int64]); ok {
				bisected++
			}
		}
	}
	assert.Greater(t, bisected, 20)
}
