package fbs

import "fmt"

// registerCapacity is the most keys for which the lowest level of an Eytzinger tree fits four registers.
// The Go form has no such limit, and takes that of the widest kernel.
func (m machine) registerCapacity() int {
	if m.isa == Portable {
		m.isa = AVX512
	}
	return 8*m.lanes() - 1
}

// registerCost prices that many levels of a tree in registers.
func (m machine) registerCost(depth int) (cycles float64) {
	if m.isa == Portable {
		return goStepCycles * float64(depth)
	}
	for level := 1; level < depth; level++ {
		cycles += m.ops(3) + m.pick(1<<level, m.floatBytes)
	}
	return cycles + m.ops(2)
}

func planRegister[T Float](r *request[T]) (design[T], error) {
	m := r.machine
	p := newProblem(r.whole.keys[:max(r.whole.Count-1, 1)], r.whole.frame) // the frame tests for the last key
	if p.Count > m.registerCapacity() {
		return design[T]{}, fmt.Errorf("would need room for %d edges, and on %v there is room for %d",
			r.whole.Count, m.isa, m.registerCapacity()+1)
	}
	l := newEytzingerLayout(p.Count, 1)
	d := treeDesign(p, l.alone())
	d.cost = m.registerCost(l.depth) + m.ops(4)
	d.detail = fmt.Sprintf("the edges are few enough for a tree of depth %d in registers", l.depth)
	return d, nil
}
