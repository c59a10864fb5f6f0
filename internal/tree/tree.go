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

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// A Table is a tree.
type Table[T number.Any] struct {
	Keys     search.Keys[T] // Once built, At is the tree. Level l of the top starts at 1<<l.
	TopDepth int            // the levels of the binary top
	Width    int            // keys in a wide node
	Levels   []uint32       // where each level of wide nodes starts, and where the last ends
	Leaves   []T            // the sorted keys, if they are the last level
	layout   Layout[T]

	forKernel kernel.Tree[T]
}

// A Layout returns the keys of a tree in the order of its nodes. The module's layout.go implements it.
type Layout[T number.Any] interface {
	LayOut(*Table[T]) []T
}

// Build implements [search.Table].
func (t *Table[T]) Build(k *kernel.Table[T]) {
	t.Keys.At = t.layout.LayOut(t)
	t.forKernel = kernel.Tree[T]{Nodes: t.Keys.At, Levels: t.Levels}
	k.Ends, k.Tree, k.Keys = t.Keys.Ends, &t.forKernel, t.Leaves
	k.Shape.TopDepth, k.Shape.WideDepth, k.Shape.HasLeaves = uint8(t.TopDepth), uint8(t.Depth()), t.Leaves != nil
}

func (t *Table[T]) String() string {
	var parts []string
	if t.TopDepth > 0 {
		parts = append(parts, fmt.Sprintf("a binary tree of %d levels", t.TopDepth))
	}
	if t.Depth() > 0 {
		parts = append(parts, fmt.Sprintf("%d levels of nodes with %d edges each", t.Depth(), t.Width))
	}
	if t.Leaves != nil {
		parts = append(parts, fmt.Sprintf("%d leaves with up to %d edges each", (len(t.Leaves)+t.Width-1)/t.Width, t.Width))
	}
	return strings.Join(parts, ", over ")
}

// Depth returns the levels of wide nodes.
func (t *Table[T]) Depth() int { return max(len(t.Levels)-1, 0) }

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
		return int(t.Keys.Above)
	}
	keys, at, x := t.Keys.At, uint64(1), belowPadding(z, t.Keys.High)
	query, sign := number.Bits(x+0), uint64(1)<<(8*number.Size[T]()-1) // Adding 0 turns -0 into +0.
	flip := sign | (query&sign - query/sign)                           // The second term sets all lower bits if the query is negative.
	if !number.IsFloat[T]() {
		flip = hot.Bit[uint64](!number.IsUnsigned[T]()) << 63
	}
	limit := (query ^ flip) + 1
	for range t.TopDepth {
		_, passed := bits.Sub64(number.BitsAt(&keys[at])^flip, limit, 0) // The borrow is 1 if key <= z.
		at, _ = bits.Add64(at, at, passed)
	}
	node := int(at) - 1<<(t.TopDepth&63)
	for _, start := range t.Levels[:t.Depth()] {
		node += search.CountWindow(keys[start:], node*t.Width, t.Width, x)
	}
	if t.Leaves != nil {
		node = search.CountWindow(t.Leaves, leafStart(node, t.Width, len(t.Leaves)), t.Width, x)
	}
	return t.Keys.Answer(node, z)
}

// leafStart returns where a leaf starts among n keys. The last leaf starts early rather than run past them.
func leafStart(leaf, width, n int) int {
	return int(hot.ClampedDistance(int64(leaf*width), 0, int64(n-width)))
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
	for level := range t.TopDepth {
		descendTop(t.Keys.At[1<<level:], t.Keys.High, nodes, zs)
	}
	for _, start := range t.Levels[:t.Depth()] {
		descendWide(t.Keys.At[start:], t.Width, t.Keys.High, nodes, zs)
	}
	if t.Leaves != nil {
		countInLeaves(t.Leaves, t.Width, nodes, zs)
	}
	t.Keys.CountsToAnswers(nodes, zs)
}

func descendTop[T number.Any](level []T, high T, nodes []int32, zs []T) {
	for k, z := range zs[:len(nodes)] {
		nodes[k] = 2*nodes[k] + int32(search.Passed(level[nodes[k]], belowPadding(z, high)))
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
