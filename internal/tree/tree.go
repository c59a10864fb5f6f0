// Package tree searches keys that are stored as a tree, level by level from the root.
//
// A binary search of a sorted array touches a new cache line at almost every step. In a tree the first
// levels share a few lines, and a wide node settles several steps with one line and one vector compare.
// From node i of a level, a query that has passed c of the node's w keys goes to node i*(w+1) + c of the
// next. Below the last level, that number is the count of keys <= z. Padding stands for keys past the last.
//
// Every tree here is a binary top over levels of wide nodes, and either part may be empty. Eytzinger and
// Register are all top, the paper's k-ary searches have none, and Tree has both. Tree is also a B+ tree: its
// leaves are the cache lines of the sorted keys, and its nodes hold only the last key of each.
package tree

import (
	"fmt"
	"math/bits"
	"strings"

	"github.com/fbs/fbs/internal/hot"
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// A Table is a tree.
type Table[T number.Any] struct {
	Keys     search.Keys[T] // once built, At is the tree; level l of the top starts at 1<<l
	TopDepth int
	Width    int      // keys in a wide node
	Levels   []uint32 // where each level of wide nodes starts, and where the last ends
	Leaves   []T      // the sorted keys, if they are the last level
	layout   Layout[T]
}

// A Layout returns the keys of a tree in the order of its nodes. The top level's layout.go has it.
type Layout[T number.Any] interface {
	LayOut(*Table[T]) []T
}

// Build implements [search.Table].
func (t *Table[T]) Build(k *kernel.Table[T]) {
	t.Keys.At = t.layout.LayOut(t)
	k.Ends, k.Keys, k.Sections, k.Cells = t.Keys.Ends, t.Keys.At, t.Levels, mem.Bytes(t.Leaves)
	k.Shape.TopDepth, k.Shape.Depth = uint32(t.TopDepth), uint32(t.Depth())
}

func (t *Table[T]) String() string {
	var parts []string
	if t.TopDepth > 0 {
		parts = append(parts, fmt.Sprintf("a binary tree of depth %d", t.TopDepth))
	}
	if t.Depth() > 0 {
		parts = append(parts, fmt.Sprintf("a tree of depth %d with %d edges a node", t.Depth(), t.Width))
	}
	if t.Leaves != nil {
		parts = append(parts, fmt.Sprintf("one of %d leaves of %d edges", (len(t.Leaves)+t.Width-1)/t.Width, t.Width))
	}
	return strings.Join(parts, " leads to ")
}

// Depth returns the levels of wide nodes.
func (t *Table[T]) Depth() int { return max(len(t.Levels)-1, 0) }

// Search implements [search.Table].
//
// Each level of the top waits for the one before, and in Go an integer compare is half as long a wait as a
// float's. Flipping the sign bit puts the floats from +0 up in the order of unsigned integers, with all negative
// ones before them. Flipping every bit does so for the negative floats, with all others after them. The query's
// own sign picks the flip that orders the keys around it. Padding is a positive NaN, and comes last either way.
func (t *Table[T]) Search(z T) int {
	if !number.IsNumber(z) {
		return int(t.Keys.Above)
	}
	keys, at, x := t.Keys.At, uint64(1), bounded(z, t.Keys.High)
	query, sign := number.Bits(x+0), uint64(1)<<(8*number.Size[T]()-1) // -0 + 0 is +0
	flip := sign | (query&sign - query/sign)
	if !number.IsFloat[T]() {
		flip = hot.Bit[uint64](!number.IsUnsigned[T]()) << 63
	}
	limit := (query ^ flip) + 1
	for range t.TopDepth {
		_, passed := bits.Sub64(number.BitsAt(&keys[at])^flip, limit, 0)
		at, _ = bits.Add64(at, at, passed)
	}
	node := int(at) - 1<<(t.TopDepth&63)
	for _, start := range t.Levels[:t.Depth()] {
		node += search.CountWindow(keys[start:], node*t.Width, t.Width, x)
	}
	if t.Leaves != nil {
		node = search.CountWindow(t.Leaves, leaf(node, t.Width, len(t.Leaves)), t.Width, x)
	}
	return t.Keys.Answer(node, z)
}

// leaf returns where that leaf starts among n keys. The last starts early rather than overrun them.
func leaf[N ~int](node, width, n N) N { return N(hot.Offset(int64(node*width), 0, int64(n-width))) }

// bounded keeps an integer from passing the padding. The answer above high does not depend on the count.
func bounded[T number.Any](z, high T) T {
	if T(1)/2 != 0 { // a float, as in number.IsFloat
		return z
	}
	return min(z, high)
}

// Batch is Search for each of zs, a level at a time so that their loads overlap.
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
	t.Keys.Settle(nodes, zs)
}

//go:noinline
func descendTop[T number.Any](level []T, high T, nodes []int32, zs []T) {
	for k, z := range zs[:len(nodes)] {
		nodes[k] = 2*nodes[k] + int32(search.Passed(level[nodes[k]], bounded(z, high)))
	}
}

//go:noinline
func descendWide[T number.Any](level []T, width int, high T, nodes []int32, zs []T) {
	for k, z := range zs[:len(nodes)] {
		nodes[k] += int32(search.CountWindow(level, int(nodes[k])*width, width, bounded(z, high)))
	}
}

//go:noinline
func countInLeaves[T number.Any](keys []T, width int, nodes []int32, zs []T) {
	for k, z := range zs[:len(nodes)] {
		nodes[k] = int32(search.CountWindow(keys, leaf(int(nodes[k]), width, len(keys)), width, z))
	}
}
