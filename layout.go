package fbs

import (
	"math/bits"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/tree"
)

// This file lays keys out as the trees that package tree searches: an Eytzinger top, which is a complete
// binary tree, over levels of k-ary nodes. It leaves out the nodes that no query can reach.

// newTree returns the shape of a tree with width keys in a wide node. It takes the fewest levels of those
// that leave at most topKeys keys to the top.
func newTree[T Float](keys search.Keys[T], width, topKeys int) *tree.Table[T] {
	t, n := &tree.Table[T]{Keys: keys, Width: width, LayOut: layOut[T]}, int64(keys.Count)
	stride := int64(1) // the top holds every stride-th key
	for n/stride > int64(topKeys) {
		stride *= int64(width + 1)
	}
	t.TopDepth = bits.Len64(uint64(n / stride))
	for end := topSize(t); stride > 1; stride /= int64(width + 1) {
		if t.Levels == nil {
			t.Levels = []uint32{uint32(end)}
		}
		end += (n/stride + 1) * int64(width)
		t.Levels = append(t.Levels, uint32(end))
	}
	return t
}

// topSize leaves room to load the widest vector at any level, and ends on a cache line.
func topSize[T Float](t *tree.Table[T]) int64 {
	return max(int64(1)<<t.TopDepth, int64(2*mem.CacheLine/floats.Size[T]()))
}

// treeSize returns the keys in a tree, padding included.
func treeSize[T Float](t *tree.Table[T]) int64 {
	if t.Levels == nil {
		return topSize(t)
	}
	return int64(t.Levels[t.Depth()])
}

// layOut fills the levels from the bottom up. Those of each are further apart than those of the one below.
func layOut[T Float](t *tree.Table[T]) []T {
	nodes, stride := mem.Aligned[T](int(treeSize(t))), int64(1)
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
func fillLevel[T Float](level, keys []T, width int, stride int64) {
	next, nan := stride-1, floats.NaN[T]()
	for ; len(level) > 0; level, next = level[width:], next+stride { // skip the key that an ancestor holds
		for slot := range width {
			if level[slot] = nan; next < int64(len(keys)) {
				level[slot] = keys[next]
			}
			next += stride
		}
	}
}
