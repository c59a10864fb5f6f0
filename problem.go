package fbs

import (
	"sort"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/kernel"
)

// A problem is all that an algorithm sees: count the keys <= z, and let the frame make that an answer.
// There is at least one key. Keys ascend, and may end in NaNs, which no query passes.
type problem[T Float] struct {
	frame[T]
	keys []T
}

func newProblem[T Float](keys []T, f frame[T]) problem[T] {
	f.First, f.Last, f.Count = keys[0], keys[len(keys)-1], len(keys)
	return problem[T]{f, keys}
}

// interior drops the keys at either end, which the frame tells apart by itself. Outer edges are often
// zero, infinite or far from the rest, and would stretch a cell map. No NaN remains.
func (p problem[T]) interior() problem[T] {
	from := sort.Search(p.Count, func(i int) bool { return !(p.keys[i] <= p.Low) })
	to := sort.Search(p.Count, func(i int) bool { return !(p.keys[i] <= p.High) })
	keys := p.keys[from:max(from, to)]
	switch {
	case from == 0: // all are NaN, so no query is in range
		keys = []T{0}
	case len(keys) == 0:
		from--
		keys = p.keys[from : from+1]
	}
	p.Base += from
	return newProblem(keys, p.frame)
}

// table starts the description of a kernel's table.
func (p problem[T]) table(keys []T) kernel.Table[T] {
	return kernel.Table[T]{Frame: kernel.Frame[T](p.frame), Keys: keys}
}

type frame[T Float] kernel.Frame[T]

// answer turns a count of keys into the answer for z, without a branch.
func (f *frame[T]) answer(count int, z T) int {
	i, below, above := f.Base+count, f.Below, f.Above
	if !(z >= f.Low) {
		i = below
	}
	if !(z <= f.High) {
		i = above
	}
	return i
}

// settle applies answer to a batch. Inlined, its loop would spill.
//
//go:noinline
func (f *frame[T]) settle(counts []int32, zs []T) {
	for k, z := range zs[:len(counts)] {
		counts[k] = int32(f.answer(int(counts[k]), z))
	}
}

// covers reports whether z needs a cell map. If so its answer is Base + count, and otherwise uncovered(z).
func (f *frame[T]) covers(z T) bool { return z >= f.First && z < f.Last }

func (f *frame[T]) uncovered(z T) int { return f.answer(f.Count&-b2i(z >= f.First), z) }

// b2i compiles to a flag read. An if would stay a branch wherever its result leads to a load.
func b2i(b bool) int {
	if b {
		return 1
	}
	return 0
}

// padded returns keys followed by NaNs up to length n. It copies only if it has to.
func padded[T Float](keys []T, n int) []T {
	if n <= len(keys) {
		return keys
	}
	out := allocate[T](n)
	for i := copy(out, keys); i < n; i++ {
		out[i] = floats.NaN[T]()
	}
	return out
}

// paddedBytes returns what padded allocates.
func paddedBytes[T Float](keys []T, n int) int64 {
	if n <= len(keys) {
		return 0
	}
	return tableBytes[T](int64(n))
}
