package fbs

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/shapes"
	"github.com/fbs/fbs/internal/trie"
)

func TestNewStringErrors(t *testing.T) {
	two := []string{"a", "b"}
	room := int(trie.CopyBytes(mem.Untype(two)))
	for _, c := range []struct {
		edges []string
		opts  []Option
		kind  error
		says  string
	}{
		{nil, nil, ErrTooFewEdges, "got 0"},
		{two[:1], []Option{WithClosedEnds()}, ErrTooFewEdges, "at least 2"},
		{[]string{"g", "p", ""}, nil, ErrUnsorted, `edges[2] = "" is below edges[1] = "p"`},
		{[]string{"a\x00", "a"}, nil, ErrUnsorted, "descending"},
		{two, []Option{WithMemoryLimit(room - 1)}, ErrInfeasible, "a copy of the edges would need"},
		{two, []Option{WithMemoryLimit(room), WithAlgorithm(Tree)}, ErrInfeasible, "memory limit is"},
		{[]string{"a", "b", "z"}, []Option{WithAlgorithm(Uniform)}, ErrInfeasible, "equally spaced"},
		{two, []Option{WithMemoryLimit(room), WithISA(-1)}, ErrUnsupported, "ISA(-1)"},
		{nil, []Option{AllowEmpty(), WithAlgorithm(-1)}, ErrUnsupported, "Algorithm(-1)"},
	} {
		ix, err := NewString(c.edges, c.opts...)
		require.ErrorIs(t, err, c.kind, c.says)
		require.ErrorContains(t, err, c.says)
		assert.Nil(t, ix)
	}
	ix, err := NewString(two, WithMemoryLimit(room))
	require.NoError(t, err)
	assert.Equal(t, Info{Algorithm: Offset, ISA: ix.Info().ISA, Bytes: room, Reason: "All searches bisect the 2 edges, with no table."}, ix.Info())
}

func TestNothingOutsideChangesAStringIndex(t *testing.T) {
	edges := [][]byte{[]byte("a long first key"), []byte("a long second key")}
	ix, err := NewString(edges)
	require.NoError(t, err)
	clear(edges[0])
	clear(ix.Edge(1))
	_ = append(ix.Edge(0), "zzz"...)
	assert.Equal(t, "a long first key, a long second key", string(ix.Edge(0))+", "+string(ix.Edge(1)))
	assert.Equal(t, 1, ix.Search([]byte("a long second key")))
	assert.Panics(t, func() { ix.Edge(2) })
	assert.Panics(t, func() { ix.Edge(-1) })
}

func TestStringTablesAreSmall(t *testing.T) {
	for _, s := range shapes.AllStrings() {
		edges := shapes.StringEdges(s, 20_000, shapes.Rand(1))
		ix, err := NewString(edges)
		require.NoError(t, err)
		assert.LessOrEqual(t, ix.Info().Bytes-len(strings.Join(edges, "")), 48*len(edges), s.Name)
	}
}

func TestAChainOfPrefixesTakesFewNodes(t *testing.T) {
	edges := shapes.StringEdges(shapes.Chain, 3000, nil)
	ix, err := NewString(edges)
	require.NoError(t, err)
	_, nodes, _ := ix.trie.About()
	assert.LessOrEqual(t, nodes, 6)
	assert.Equal(t, wantAll(edges, rules{}, edges), ix.SearchBatch(nil, edges))
}

func TestKeysLongerThanAPieceOfACopy(t *testing.T) {
	long := strings.Repeat("k", 400_000)
	edges := []string{long[:200_000] + "a" + long, long, long + "a", long + "b"}
	ix, err := NewString(edges)
	require.NoError(t, err)
	zs := shapes.DrawStringQueries(edges, 60, shapes.Rand(1))
	assert.Equal(t, wantAll(edges, rules{}, zs), ix.SearchBatch(nil, zs))
}
