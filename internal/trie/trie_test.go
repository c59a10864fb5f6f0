package trie

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/searchtest"
	"github.com/fbs/fbs/internal/shapes"
)

// build builds a trie whose indexes are binary searches.
func build(t *testing.T, keys []string, needsRoot bool) *Trie {
	trie, err := New(mem.Untype(keys), search.Rules{}, 1<<30, needsRoot, func(words []uint64, _ bool, spent, _ int64) (*index.Core, error) {
		table := search.Plan{Table: binary.NewConstant[uint64](-1), Work: new(cost.Machine).Work()}
		var err error
		if len(words) > 0 {
			table, err = binary.Plan(searchtest.Request(words, search.Rules{}), binary.Offset)
		}
		plan := index.Plan{Batch: table, Single: table, Core: index.Core{Bytes: int(spent) + 8*len(words)}}
		return index.BuildIntegers(&plan, search.AdoptEdges(words), nil), err
	})
	require.NoError(t, err)
	return trie
}

func TestWordsAreInTheOrderOfTheirStrings(t *testing.T) {
	keys := shapes.StringEdges(shapes.Awkward, 200, shapes.Rand(1))
	for _, a := range keys {
		for _, b := range keys {
			for depth := range commonDepth(a, b, 0) + 1 {
				require.Equal(t, a[:depth], b[:depth])
				head := func(s string) string { return s[depth:min(len(s), depth+wordBytes)] }
				want := cmp.Or(strings.Compare(head(a), head(b)), cmp.Compare(min(len(a)-depth, goesOn), min(len(b)-depth, goesOn)))
				require.Equal(t, want, cmp.Compare(wordAt(a, depth), wordAt(b, depth)), "%q and %q at %d", a, b, depth)
			}
		}
	}
}

func TestTheExampleInThePackageComment(t *testing.T) {
	trie := build(t, []string{"user/ann", "user/bob@x.com/a", "user/bob@x.com/b", "user/bob@x.com/c"}, true)
	require.Len(t, trie.nodes, 2)
	assert.Equal(t, []int{len("user/"), len("user/bob@x.com/")}, []int{trie.nodes[0].depth, trie.nodes[1].depth})
	assert.Equal(t, []int{2, -1}, []int{trie.Search("user/bob@x.com/bb"), trie.Search("team/")})
}

func TestANodeMustNarrowItsKeys(t *testing.T) {
	forking := slices.Compact(shapes.StringEdges(shapes.Forking, 20_000, shapes.Rand(1)))
	assert.Empty(t, build(t, forking, false).nodes, "every node would decide one bit")

	var tables []string
	for i := range 200 {
		tables = append(tables, fmt.Sprintf("%d is a table/%04d", i/100, i))
	}
	assert.Len(t, build(t, tables, false).nodes, 3, "the root decides one bit, but it leads to nodes that decide six")
}

func TestLargeNodesBelowTheRootHaveAnIndex(t *testing.T) {
	var keys []string
	for i := range 2 * leastIndexedWords {
		keys = append(keys, fmt.Sprintf("%d is a table/%04d", i/leastIndexedWords, i))
	}
	trie := build(t, keys, false)
	require.Len(t, trie.nodes, 3)
	assert.True(t, trie.nodes[1].index != nil && trie.nodes[1].flat)
	for i, key := range keys {
		require.Equal(t, i, trie.Search(key))
	}
}
