package tree

import (
	"math/bits"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// The vector work of a tree.
const (
	registerLevelSteps = 4 // double the node, copy it, compare and add
	answerSteps        = 5 // load the query, add the base, compare and blend for the last key, and store
)

// PlanEytzinger plans a binary tree in memory. Its estimate covers only the search in Go.
func PlanEytzinger[T number.Any](r *search.Request[T], layout Layout[T]) (search.Plan[T], error) {
	t, work := newTable(r.Keys, 0, len(r.Keys.At), layout), r.Machine.Work()
	for range t.TopDepth {
		work = work.TreeLevel()
	}
	return t.plan(work).Within(r.Budget)
}

// PlanKary plans the paper's k-ary search: a tree without a binary top, whose nodes have k children.
func PlanKary[T number.Any](r *search.Request[T], k int, layout Layout[T]) (search.Plan[T], error) {
	return newTable(r.Keys, k-1, 0, layout).plan(r.Machine.Work()).Within(r.Budget)
}

// LeastWork returns a lower bound on what the B+ tree takes among that many keys.
func LeastWork(m *cost.Machine, keys int) cost.Work {
	least := m.Work()
	for range bits.Len(uint(min(keys, RegisterKeys(m)))) {
		least = least.Steps(registerLevelSteps).TreeLevel()
	}
	return least.Steps(2 * answerSteps) // The top and the final pass each store a result.
}

// Plan plans the B+ tree. Each wide node is a cache line, and the binary top is as large as registers can hold.
func Plan[T number.Any](r *search.Request[T], layout Layout[T]) (search.Plan[T], error) {
	m, keys, width := r.Machine, r.Inner, mem.CacheLine/number.Size[T]()
	if len(keys.At) <= RegisterKeys(m) {
		p := PlanInRegisters(m, keys, layout)
		p.Work = p.Work.Steps(answerSteps)
		return p.Within(r.Budget)
	}
	// The leaves take in the keys before the inner ones too, so that each lines up with a cache line.
	keys = keys.With(r.FromFirstEdge[:keys.Base+1+keys.Count])
	keys.Base = -1
	t := &Table[T]{Keys: keys, Width: width, Leaves: keys.At, layout: layout}
	t.shape(RegisterKeys(m))
	return t.plan(t.topInRegisters(m).Node(mem.CacheLine, keys.Bytes()).TreeLevel().Steps(answerSteps)).Within(r.Budget)
}

// PlanInRegisters plans a tree that has only the binary top, for up to RegisterKeys keys.
func PlanInRegisters[T number.Any](m *cost.Machine, keys search.Keys[T], layout Layout[T]) search.Plan[T] {
	t := newTable(keys, 0, len(keys.At), layout)
	return t.plan(t.topInRegisters(m))
}

// topInRegisters estimates the way through the top, with a permute in place of each load.
func (t *Table[T]) topInRegisters(m *cost.Machine) cost.Work {
	work := m.Work()
	for level := 1; level < t.TopDepth; level++ { // The root needs no permute.
		work = work.Steps(registerLevelSteps).Permute(m.KeyBytes << level).TreeLevel()
	}
	return work.Steps(registerLevelSteps).TreeLevel()
}

// RegisterKeys returns the most keys for which the lowest level of the top fits four registers, as in csrc/register.h.
// That level holds half of them. The Go search has no such limit, and takes that of the widest kernel.
func RegisterKeys(m *cost.Machine) int {
	const widestVector = 64
	if m.VectorBytes == 0 {
		return 8*widestVector/m.KeyBytes - 1
	}
	return 8*m.Lanes() - 1
}

func newTable[T number.Any](keys search.Keys[T], width, topKeys int, layout Layout[T]) *Table[T] {
	t := &Table[T]{Keys: keys, Width: width, layout: layout}
	t.shape(topKeys)
	return t
}

// Stride returns how far apart, among the sorted keys, the keys of the tree's lowest level are.
func (t *Table[T]) Stride() int64 {
	if t.Leaves != nil {
		return int64(t.Width)
	}
	return 1
}

// shape decides the levels. It takes the fewest levels of wide nodes that leave at most topKeys keys to the top.
// It leaves out the nodes that no query can reach.
func (t *Table[T]) shape(topKeys int) {
	n, children, stride := int64(t.Keys.Count), int64(t.Width+1), t.Stride() // The top holds every stride-th key.
	for n/stride > int64(topKeys) {
		stride *= children
	}
	t.TopDepth = bits.Len64(uint64(n / stride))
	for end := t.topSize(); stride > t.Stride(); stride /= children {
		if t.Levels == nil {
			t.Levels = []uint32{uint32(end)}
		}
		end += (n/stride + 1) * int64(t.Width)
		t.Levels = append(t.Levels, uint32(end))
	}
}

// topSize returns the keys in the top, padding included. That leaves a kernel room to load its widest vector at any
// level, and ends on a cache line.
func (t *Table[T]) topSize() int64 {
	return max(int64(1)<<t.TopDepth, int64(2*mem.CacheLine/number.Size[T]()))
}

// Size returns the keys in the tree, padding included.
func (t *Table[T]) Size() int64 {
	if t.Levels == nil {
		return t.topSize()
	}
	return int64(t.Levels[t.Depth()])
}

// plan adds the wide levels and the answer to the work of the top.
func (t *Table[T]) plan(work cost.Work) search.Plan[T] {
	size := number.Size[T]()
	for level := range t.Depth() {
		work = work.Node(t.Width*size, int64(t.Levels[level+1])*int64(size)).TreeLevel()
	}
	return search.Plan[T]{Table: t, Bytes: mem.AlignedBytes[T](t.Size()) + 4*int64(len(t.Levels)), Work: work.Steps(answerSteps)}
}
