package fbs

import (
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/tree"
)

// byLevel is the Eytzinger and the k-ary layout, which are one: each level of a tree lies in one piece, and
// a node's children are adjacent. An Eytzinger top is a complete binary tree, and k-ary nodes hold k-1 keys.
type byLevel[T number.Any] struct{}

// LayOut fills the levels from the bottom up. The keys of each are further apart than those of the one below.
func (byLevel[T]) LayOut(t *tree.Table[T]) []T {
	nodes, stride := mem.Aligned[T](int(t.Size())), t.Stride()
	for level := t.Depth() - 1; level >= 0; level-- {
		fillLevel(nodes[t.Levels[level]:t.Levels[level+1]], t.Keys.At, t.Width, stride)
		stride *= int64(t.Width + 1)
	}
	for level := t.TopDepth - 1; level >= 0; level-- {
		fillLevel(nodes[1<<level:2<<level], t.Keys.At, 1, stride)
		stride *= 2
	}
	return nodes
}

// fillLevel stores a level of a tree over keys. Its nodes have width keys, stride positions apart.
func fillLevel[T number.Any](level, keys []T, width int, stride int64) {
	next, padding := stride-1, number.Padding[T]()
	for ; len(level) > 0; level, next = level[width:], next+stride { // skip the key that an ancestor holds
		for slot := range width {
			if level[slot] = padding; next < int64(len(keys)) {
				level[slot] = keys[next]
			}
			next += stride
		}
	}
}
