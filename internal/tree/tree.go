// Package tree searches keys that are stored as a tree, level by level from the root.
//
// A binary search of a sorted array touches a new cache line at almost every step. In a tree the first
// levels share a few lines, and a wide node settles several steps with one line and one vector compare.
// From node i of a level, a query that has passed c of the node's w keys goes to node i*(w+1) + c of the
// next. Below the last level, that number is the count of keys <= z. Padding stands for keys past the last.
//
// Every tree here has a binary tree at its top, and levels of wide nodes below that. Either part may be empty. Eytzinger
// and Register have only the top, the paper's k-ary searches have only wide nodes, and Tree has both. Tree is also a
// B+ tree: its leaves are the cache lines of the sorted keys, and its nodes hold only the last key of each leaf.
package tree

import (
	"fmt"
	"math/bits"
	"strings"

	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// A Shape is the levels of a tree.
type Shape struct {
	TopDepth int      // the levels of the binary top
	Width    int      // keys in a wide node
	Levels   []uint32 // where each level of wide nodes starts, and where the last ends
	Leaves   int      // the number of the sorted keys if they are the last level, and otherwise 0
	keyBytes int
}

// A Table is a tree.
type Table[T number.Any] struct {
	keys   search.Keys[T]
	shape  Shape
	layout Layout[T]
	nodes  []T // Level l of the top starts at nodes[1<<l].
}

// A Layout returns the keys of a tree in the order of its nodes. The module's layout.go implements it.
type Layout[T number.Any] interface {
	LayOut(s *Shape, keys []T) []T
}

// Build implements [search.Table].
func (t *Table[T]) Build(k *kernel.Table[T]) {
	s := &t.shape
	t.nodes = t.layout.LayOut(s, t.keys.At)
	k.Ends, k.Keys, k.Cells, k.Sections = t.keys.Ends, t.keys.At, mem.Bytes(t.nodes), s.Levels
	k.Shape.TopDepth, k.Shape.WideDepth, k.Shape.HasLeaves = uint8(s.TopDepth), uint8(s.Depth()), s.Leaves > 0
}

func (t *Table[T]) String() string { return t.shape.String() }

func (s *Shape) String() string {
	var parts []string
	if s.TopDepth > 0 {
		parts = append(parts, fmt.Sprintf("a binary tree of %d levels", s.TopDepth))
	}
	if s.Depth() > 0 {
		parts = append(parts, fmt.Sprintf("%d levels of nodes with %d edges each", s.Depth(), s.Width))
	}
	if s.Leaves > 0 {
		parts = append(parts, fmt.Sprintf("%d leaves with up to %d edges each", (s.Leaves+s.Width-1)/s.Width, s.Width))
	}
	return strings.Join(parts, ", over ")
}

// Depth returns the levels of wide nodes.
func (s *Shape) Depth() int { return max(len(s.Levels)-1, 0) }

// Search implements [search.Table].
//
// Each level of the top has to wait for the one before, and a compare of integers is half as long a wait as one of floats.
// So the top compares bits, as unsigned integers, after flipping some of them.
//
// For a query from +0 up, flipping the sign bit puts the keys of its sign in order, with all negative keys before them.
// For a negative query, flipping every bit puts the negative keys in order, with all others after them.
// Padding is a positive NaN, and comes last either way.
func (t *Table[T]) Search(z T) int {
	if !number.IsNumber(z) {
		return int(t.keys.Above)
	}
	keys, at, x := t.nodes, uint64(1), belowPadding(z, t.keys.High)
	query, sign := number.Bits(x+0), uint64(1)<<(8*number.Size[T]()-1) // Adding 0 turns -0 into +0.
	flip := sign | (query&sign - query/sign)                           // The second term sets all lower bits if the query is negative.
	if !number.IsFloat[T]() {
		flip = number.Bit[uint64](!number.IsUnsigned[T]()) << 63
	}
	limit := (query ^ flip) + 1
	for range t.shape.TopDepth {
		_, passed := bits.Sub64(number.BitsAt(&keys[at])^flip, limit, 0) // The borrow is 1 if key <= z.
		at, _ = bits.Add64(at, at, passed)
	}
	node := int(at) - 1<<(t.shape.TopDepth&63)
	for _, start := range t.shape.Levels[:t.shape.Depth()] {
		node += search.CountWindow(keys[start:], node*t.shape.Width, t.shape.Width, x)
	}
	if t.shape.Leaves > 0 {
		node = search.CountWindow(t.keys.At, leafStart(node, t.shape.Width, len(t.keys.At)), t.shape.Width, x)
	}
	return t.keys.Answer(node, z)
}

// leafStart returns where a leaf starts among n keys. The last leaf starts early rather than run past them.
func leafStart(leaf, width, n int) int {
	return int(number.ClampedDistance(int64(leaf*width), 0, int64(n-width)))
}

// belowPadding keeps an integer from passing the padding, which would lead it to a node that is not there.
// The answer for a query above high does not depend on its count.
func belowPadding[T number.Any](z, high T) T {
	if isFloat := T(1)/2 != 0; isFloat { // Calling number.IsFloat would cost a load: see package hot.
		return z
	}
	return min(z, high)
}

// Batch implements [search.Table]. It takes all queries down one level at a time, so that their loads overlap.
func (t *Table[T]) Batch(nodes []int32, zs []T) {
	clear(nodes)
	for level := range t.shape.TopDepth {
		descendTop(t.nodes[1<<level:], t.keys.High, nodes, zs)
	}
	for _, start := range t.shape.Levels[:t.shape.Depth()] {
		descendWide(t.nodes[start:], t.shape.Width, t.keys.High, nodes, zs)
	}
	if t.shape.Leaves > 0 {
		countInLeaves(t.keys.At, t.shape.Width, nodes, zs)
	}
	t.keys.CountsToAnswers(nodes, zs)
}

func descendTop[T number.Any](level []T, high T, nodes []int32, zs []T) {
	for k, z := range zs[:len(nodes)] {
		nodes[k] = 2*nodes[k] + int32(number.Bit[int](level[nodes[k]] <= belowPadding(z, high)))
	}
}

func descendWide[T number.Any](level []T, width int, high T, nodes []int32, zs []T) {
	for k, z := range zs[:len(nodes)] {
		nodes[k] += int32(search.CountWindow(level, int(nodes[k])*width, width, belowPadding(z, high)))
	}
}

func countInLeaves[T number.Any](keys []T, width int, nodes []int32, zs []T) {
	for k, z := range zs[:len(nodes)] {
		nodes[k] = int32(search.CountWindow(keys, leafStart(int(nodes[k]), width, len(keys)), width, z))
	}
}
