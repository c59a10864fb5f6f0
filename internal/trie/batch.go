package trie

import (
	"github.com/fbs/fbs/internal/index"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

const (
	block    = 1024 // queries: enough to repay a kernel's call, and few enough to stay cached
	minBatch = 32   // Fewer queries do not repay clearing the buffers.
)

// buffers hold what the passes over a block hand on.
type buffers struct {
	words  [block]uint64 // of each query, at the root
	groups [block]int32  // the last of the root's groups whose word is not above that
	list   [block]uint16 // the queries that the root does not settle
}

// Batch answers zs into a dst of their length, and returns that.
func (t *Trie) Batch(dst []int32, zs mem.Untyped) []int32 {
	if len(dst) < minBatch || len(t.nodes) == 0 {
		for k := range dst {
			dst[k] = int32(t.Search(zs.StringAt(k)))
		}
		return dst
	}
	var b buffers
	for from := 0; from < len(dst); from += block {
		queries := zs.Block(from, block)
		t.answerBlock(dst[from:][:queries.Len()], queries, &b)
	}
	return dst
}

// answerBlock has the root's index search the words of all the queries at once. A short loop without a branch on the query
// then answers those that tie with no word, so that its cache misses overlap. Each of the others goes on by itself.
func (t *Trie) answerBlock(dst []int32, zs mem.Untyped, b *buffers) {
	root, rootWords := &t.nodes[0], t.root.words
	for k := range dst {
		if z := zs.StringAt(k); root.depth == 0 || hasSkipped(root, z, 0) || t.compareSkipped(root, z, 0) == 0 {
			b.words[k] = wordAt(z, root.depth)
		} else {
			b.words[k] = noWord
		}
	}
	listed := 0
	for k, group := range index.CoreOfIntegers(&t.root.front).Batch(b.groups[:], mem.Untype(b.words[:len(dst)])) {
		dst[k], b.list[listed%block] = int32(search.Clamped(&t.rules, t.end(root, int(group)))), uint16(k)
		listed += number.Bit[int](rootWords[group&^(group>>31)] == b.words[k] || b.words[k] == noWord) // The mask turns -1 into 0.
	}
	for _, k := range b.list[:listed] {
		z, group := zs.StringAt(int(k)), int(b.groups[k])
		var left tie
		switch {
		case b.words[k] == noWord:
			left = t.descend(z, 0, 0)
		case t.child(root, group) == 0:
			left = tie{t.end(root, group-1), t.end(root, group), root.depth + wordBytes}
		default:
			left = t.descend(z, t.child(root, group), root.depth+wordBytes)
		}
		dst[k] = int32(t.answer(z, left))
	}
}
