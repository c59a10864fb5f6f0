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
func PlanEytzinger[T number.Any](r *search.Request[T], layout Layout[T]) (search.Plan, error) {
	s, work := newShape(r.Machine, len(r.Keys.At), 0, len(r.Keys.At), false), r.Machine.Work()
	for range s.TopDepth {
		work = work.TreeLevel()
	}
	return plan(r.Keys, s, work, layout).Within(r.Budget)
}

// PlanKary plans the paper's k-ary search: a tree without a binary top, whose nodes have k children.
func PlanKary[T number.Any](r *search.Request[T], k int, layout Layout[T]) (search.Plan, error) {
	return plan(r.Keys, newShape(r.Machine, len(r.Keys.At), k-1, 0, false), r.Machine.Work(), layout).Within(r.Budget)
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
func Plan[T number.Any](r *search.Request[T], layout Layout[T]) (search.Plan, error) {
	m, keys, width := r.Machine, r.Inner, mem.CacheLine/number.Size[T]()
	if len(keys.At) <= RegisterKeys(m) {
		p := PlanInRegisters(m, keys, layout)
		p.Work = p.Work.Steps(answerSteps)
		return p.Within(r.Budget)
	}
	// The leaves take in the keys before the inner ones too, so that each lines up with a cache line.
	keys = keys.With(r.FromFirstEdge[:keys.Base+1+keys.Count])
	keys.Base = -1
	s := newShape(m, len(keys.At), width, RegisterKeys(m), true)
	return plan(keys, s, s.topInRegisters(m).Node(mem.CacheLine, keys.Bytes()).TreeLevel().Steps(answerSteps), layout).Within(r.Budget)
}

// PlanInRegisters plans a tree that has only the binary top, for up to RegisterKeys keys.
func PlanInRegisters[T number.Any](m *cost.Machine, keys search.Keys[T], layout Layout[T]) search.Plan {
	s := newShape(m, len(keys.At), 0, len(keys.At), false)
	return plan(keys, s, s.topInRegisters(m), layout)
}

// topInRegisters estimates the way through the top, with a permute in place of each load.
func (s *Shape) topInRegisters(m *cost.Machine) cost.Work {
	work := m.Work()
	for level := 1; level < s.TopDepth; level++ { // The root needs no permute.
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

// Stride returns how far apart, among the sorted keys, the keys of the tree's lowest level are.
func (s *Shape) Stride() int64 {
	if s.Leaves > 0 {
		return int64(s.Width)
	}
	return 1
}

// newShape decides the levels for so many keys. It takes the fewest levels of wide nodes that leave at most topKeys keys to the top.
// It leaves out the nodes that no query can reach.
func newShape(m *cost.Machine, keys, width, topKeys int, hasLeaves bool) Shape {
	s := Shape{Width: width, Leaves: keys * number.Bit[int](hasLeaves), keyBytes: m.KeyBytes}
	n, children, stride := int64(keys), int64(width+1), s.Stride() // The top holds every stride-th key.
	for n/stride > int64(topKeys) {
		stride *= children
	}
	s.TopDepth = bits.Len64(uint64(n / stride))
	for end := s.topSize(); stride > s.Stride(); stride /= children {
		if s.Levels == nil {
			s.Levels = []uint32{uint32(end)}
		}
		end += (n/stride + 1) * int64(s.Width)
		s.Levels = append(s.Levels, uint32(end))
	}
	return s
}

// topSize returns the keys in the top, padding included. That leaves a kernel room to load its widest vector at any
// level, and ends on a cache line.
func (s *Shape) topSize() int64 {
	return max(int64(1)<<s.TopDepth, int64(2*mem.CacheLine/s.keyBytes))
}

// Size returns the keys in the tree, padding included.
func (s *Shape) Size() int64 {
	if s.Levels == nil {
		return s.topSize()
	}
	return int64(s.Levels[s.Depth()])
}

// plan adds the wide levels and the answer to the work of the top.
func plan[T number.Any](keys search.Keys[T], s Shape, work cost.Work, layout Layout[T]) search.Plan {
	for level := range s.Depth() {
		work = work.Node(s.Width*s.keyBytes, int64(s.Levels[level+1])*int64(s.keyBytes)).TreeLevel()
	}
	t := &Table[T]{keys: keys, shape: s, layout: layout}
	return search.Plan{Table: t, Bytes: mem.AlignedBytes[T](s.Size()) + 4*int64(len(s.Levels)), Work: work.Steps(answerSteps)}
}
