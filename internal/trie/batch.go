package trie

import (
	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/mem"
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
func (t *Trie[S]) Batch(dst []int32, zs []S) []int32 {
	if len(zs) < minBatch || len(t.nodes) == 0 {
		for k, z := range zs {
			dst[k] = int32(t.Search(mem.View(z)))
		}
		return dst
	}
	var b buffers
	for from := 0; from < len(zs); from += block {
		to := from + min(block, len(zs)-from)
		t.answerBlock(dst[from:to], zs[from:to], &b)
	}
	return dst
}

// answerBlock has the root's index search the words of all the queries at once. A short loop without a branch on the query
// then answers those that tie with no word, so that its cache misses overlap. Each of the others goes on by itself.
func (t *Trie[S]) answerBlock(dst []int32, zs []S, b *buffers) {
	root, rootWords := &t.nodes[0], t.root.Edges().Keys()
	for k, query := range zs {
		if z := mem.View(query); root.depth == 0 || hasSkipped(root, z, 0) {
			b.words[k] = wordAt(z, root.depth)
		} else {
			b.words[k] = t.wordBeyond(root, z)
		}
	}
	listed := 0
	for k, group := range t.root.Batch(b.groups[:], b.words[:len(zs)]) {
		dst[k], b.list[listed%block] = int32(search.Clamped(&t.rules, t.end(root, int(group)))), uint16(k)
		listed += hot.Bit[int](rootWords[group&^(group>>31)] == b.words[k] || b.words[k] == noWord) // The mask turns -1 into 0.
	}
	for _, k := range b.list[:listed] {
		z, group := mem.View(zs[k]), int(b.groups[k])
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

// wordBeyond returns the word of z after the bytes that the root skips, or noWord if z does not start with those.
func (t *Trie[S]) wordBeyond(root *node, z string) uint64 {
	if _, outside := t.outside(root, z, 0); outside {
		return noWord
	}
	return wordAt(z, root.depth)
}
