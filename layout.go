package fbs

import (
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/tree"
)

// byLevel lays a tree out level by level from the root, so that the children of a node are adjacent. With one key in each
// node, that is the Eytzinger layout. With k-1 keys, it is the paper's k-ary layout. A tree of package tree has both.
type byLevel[T number.Any] struct{}

// LayOut fills the levels from the bottom up. Each level takes every stride-th of the sorted keys, and the stride grows
// by the number of children from one level to the next.
func (byLevel[T]) LayOut(s *tree.Shape, keys []T) []T {
	nodes, stride := mem.Aligned[T](int(s.Size())), s.Stride()
	for level := s.Depth() - 1; level >= 0; level-- {
		fillLevel(nodes[s.Levels[level]:s.Levels[level+1]], keys, s.Width, stride)
		stride *= int64(s.Width + 1)
	}
	for level := s.TopDepth - 1; level >= 0; level-- {
		fillLevel(nodes[1<<level:2<<level], keys, 1, stride)
		stride *= 2
	}
	return nodes
}

// fillLevel stores one level of a tree. Each of its nodes has width keys, which are stride positions apart.
func fillLevel[T number.Any](level, keys []T, width int, stride int64) {
	next, padding := stride-1, number.Padding[T]()
	for ; len(level) > 0; level, next = level[width:], next+stride { // Between two nodes lies a key that an ancestor holds.
		for slot := range width {
			if level[slot] = padding; next < int64(len(keys)) {
				level[slot] = keys[next]
			}
			next += stride
		}
	}
}
