package fbs

import (
	"errors"

	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/tree"
)

// This file plans the algorithms that need layout.go.

// The vector work of a tree.
const (
	registerLevelSteps = 4 // double the node, copy it, compare and add
	memoryLevelSteps   = 6 // those, and load the query and the node and store the child
	answerSteps        = 5 // load the query, add the base, compare and blend for the last key, and store
)

func planEytzinger[T Float](r *search.Request[T]) search.Plan[T] {
	t, work := newTree(r.Keys, 0, len(r.Keys.At)), r.Machine.Work()
	for level := range t.TopDepth {
		work = work.Steps(memoryLevelSteps).Load(mem.AlignedBytes[T](2 << level)).Level()
	}
	return treePlan(t, work)
}

// planKary plans the paper's search with k children a node.
func planKary[T Float](r *search.Request[T], k int) search.Plan[T] {
	return treePlan(newTree(r.Keys, k-1, 0), r.Machine.Work())
}

// planTree makes each node a cache line, and leaves to the top all that registers can hold.
func planTree[T Float](r *search.Request[T]) search.Plan[T] {
	t := newTree(r.Inner, mem.CacheLine/floats.Size[T](), registerCapacity(r.Machine))
	return treePlan(t, registerWork(r.Machine, t.TopDepth).Steps(answerSteps))
}

var errNoRoom = errors.New("would need more edges in registers than the instruction set has room for")

func planRegister[T Float](r *search.Request[T]) (search.Plan[T], error) {
	if p, ok := quick.PlanRegisters(r); ok && p.Bytes <= r.Budget {
		return p, nil
	}
	keys := r.Keys.With(r.Keys.At[:max(r.Keys.Count-1, 1)]) // High stands for the last key
	if len(keys.At) > registerCapacity(r.Machine) {
		return search.Plan[T]{}, errNoRoom
	}
	t := newTree(keys, 0, len(keys.At))
	return treePlan(t, registerWork(r.Machine, t.TopDepth)), nil
}

// registerCapacity is the most keys for which the lowest level of the top fits four registers.
// The Go search has no such limit, and takes that of the widest kernel.
func registerCapacity(m *cost.Machine) int {
	if m.VectorBytes == 0 {
		return 8*AVX512.vectorBytes()/m.FloatBytes - 1
	}
	return 8*m.Lanes() - 1
}

func registerWork(m *cost.Machine, depth int) cost.Work {
	work := m.Work()
	for level := 1; level < depth; level++ { // the root needs no pick
		work = work.Steps(registerLevelSteps).Pick(m.FloatBytes << level).Level()
	}
	return work.Steps(registerLevelSteps).Level()
}

// treePlan adds the wide levels and the answer to the work of the top.
func treePlan[T Float](t *tree.Table[T], work cost.Work) search.Plan[T] {
	size := floats.Size[T]()
	for level := range t.Depth() {
		work = work.Node(t.Width*size, int64(t.Levels[level+1])*int64(size)).Level()
	}
	return search.Plan[T]{Table: t, Bytes: mem.AlignedBytes[T](treeSize(t)) + 4*int64(len(t.Levels)), Work: work.Steps(answerSteps)}
}
