package fbs

import (
	"fmt"

	"github.com/fbs/fbs/internal/floats"
)

// kary is the paper's k-ary search, with width = k-1 keys a node.
type kary[T Float] struct{ width int }

func (k kary[T]) plan(r *request[T]) (design[T], error) {
	return treeDesign(r.whole, newKaryLayout(r.whole.Count, k.width, 0)), nil
}

// planTree makes each node a cache line, and leaves to the top all that registers can hold.
func planTree[T Float](r *request[T]) (design[T], error) {
	m, size := r.machine, int64(floats.Size[T]())
	l := newKaryLayout(r.interior.Count, cacheLine/int(size), m.registerCapacity())
	d := treeDesign(r.interior, l)
	d.cost = m.registerCost(l.top.depth) + m.ops(8)
	for level := range l.depth() {
		d.cost += m.window(cacheLine, 0) + m.misses(int64(l.starts[level+1])*size)
	}
	return d, nil
}

func treeDesign[T Float](p problem[T], l karyLayout) design[T] {
	detail := fmt.Sprintf("a tree of depth %d", l.top.depth+l.depth())
	if l.depth() > 0 {
		detail += fmt.Sprintf(" with up to %d edges a node", l.width)
	}
	return design[T]{
		bytes:  tableBytes[T](l.size()) + 4*int64(len(l.starts)),
		goCost: goProbeCycles + goStepCycles*float64(l.top.depth) + float64(l.depth())*goWindowCost(l.width),
		detail: detail,
		build:  func() engine[T] { return treeEngine(p, l) },
	}
}

func treeEngine[T Float](p problem[T], l karyLayout) engine[T] {
	tree := allocate[T](int(l.size()))
	fillKary(tree, p.keys, l)
	f, top, width, levels := p.frame, l.top.depth, l.width, l.starts[:l.depth()]
	e := engine[T]{table: p.table(tree)}
	e.table.Guide, e.table.Depth, e.table.TopDepth = l.starts, l.depth(), top
	e.one = func(z T) int {
		q := newProbe(z)
		node := descend(tree, top, q)
		for _, start := range levels {
			node = node*(width+1) + countNode(tree[int(start)+node*width:][:width], q)
		}
		return f.answer(node, z)
	}
	e.many = func(dst []int32, zs []T) {
		for len(zs) > 0 {
			nodes := dst[:min(len(zs), goBlock)]
			descendBatch(tree, top, nodes, zs)
			for _, start := range levels {
				stepDown(tree[start:], width, nodes, zs)
			}
			f.settle(nodes, zs)
			dst, zs = dst[len(nodes):], zs[len(nodes):]
		}
	}
	return e
}

// stepDown moves each query from its node in level to a child.
func stepDown[T Float](level []T, width int, nodes []int32, zs []T) {
	for k, z := range zs[:len(nodes)] {
		node := int(nodes[k])
		nodes[k] = int32(node*(width+1) + countNode(level[node*width:][:width], newProbe(z)))
	}
}

// countNode counts the keys <= z, in at most two rounds of independent compares.
func countNode[T Float](node []T, p probe[T]) int {
	var count uint64
	switch len(node) {
	case 2:
		return int(plus(p.passes(&node[0]), 0, p.passes(&node[1])))
	case 8:
		count = 4 * p.passes(&node[3])
	case 16:
		count = 4 * plus(p.passes(&node[3]), p.passes(&node[7]), p.passes(&node[11]))
	}
	w := (*[4]T)(node[count:])
	return int(plus(plus(count, p.passes(&w[0]), p.passes(&w[1])), p.passes(&w[2]), p.passes(&w[3])))
}
