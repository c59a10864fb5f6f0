package fbs

import (
	"math/bits"

	"github.com/fbs/fbs/internal/floats"
)

// Both layouts store a search tree level by level from the root, with NaN for the keys past the last.
// From node i of a level, a query that has passed c of the node's k-1 keys goes to node i*k + c of the
// next level. Below the last level, that number is the count of keys <= z.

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

// An eytzingerLayout is a complete binary tree over every stride-th key. Level l starts at 1<<l.
type eytzingerLayout struct {
	depth  int
	stride int64
}

func newEytzingerLayout(keys int, stride int64) eytzingerLayout {
	return eytzingerLayout{bits.Len64(uint64(int64(keys) / stride)), stride}
}

// size leaves room to load a whole vector at any level, and ends on a cache line.
func (l eytzingerLayout) size() int64 { return max(int64(1)<<l.depth, 32) }

// alone returns the tree that has nothing below l.
func (l eytzingerLayout) alone() karyLayout {
	return karyLayout{top: l, starts: []uint32{uint32(l.size())}}
}

func fillEytzinger[T Float](tree, keys []T, l eytzingerLayout) {
	for level := range l.depth {
		fillLevel(tree[1<<level:2<<level], keys, 1, l.stride<<(l.depth-1-level))
	}
}

// A karyLayout is a tree with width keys a node, under an Eytzinger top that may be empty.
// It leaves out the nodes that no query can reach.
type karyLayout struct {
	top    eytzingerLayout
	width  int
	starts []uint32 // where each level below the top starts, and where the last ends
}

// newKaryLayout takes the fewest levels that leave at most topKeys keys to the top.
func newKaryLayout(keys, width, topKeys int) karyLayout {
	var sizes []int64 // from the bottom up
	stride := int64(1)
	for int64(keys)/stride > int64(topKeys) {
		stride *= int64(width + 1)
		sizes = append(sizes, (int64(keys)/stride+1)*int64(width))
	}
	l := newEytzingerLayout(keys, stride).alone()
	l.width = width
	for i := range sizes {
		l.starts = append(l.starts, l.starts[i]+uint32(sizes[len(sizes)-1-i]))
	}
	return l
}

func (l karyLayout) depth() int  { return len(l.starts) - 1 }
func (l karyLayout) size() int64 { return int64(l.starts[l.depth()]) }

func fillKary[T Float](tree, keys []T, l karyLayout) {
	fillEytzinger(tree, keys, l.top)
	stride := l.top.stride
	for level := range l.depth() {
		stride /= int64(l.width + 1)
		fillLevel(tree[l.starts[level]:l.starts[level+1]], keys, l.width, stride)
	}
}
