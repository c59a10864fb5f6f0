package search

import (
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// rankSteps is the vector work around the lookup of a rank.
const rankSteps = 4

// ShortRun is the longest run of equal keys that fits every window.
const ShortRun = 4

// LongestRun returns how often the most repeated of the inner keys occurs.
func (r *Request[T]) LongestRun() int {
	if r.longestRun > 0 {
		return r.longestRun
	}
	keys := r.Inner.At
	distinct, longest, run := len(keys), 1, 1
	for i := 1; i < len(keys); i++ {
		if keys[i] != keys[i-1] || differ(keys[i], keys[i-1]) {
			run = 1
			continue
		}
		run++
		distinct, longest = distinct-1, max(longest, run)
	}
	r.distinct, r.longestRun = distinct, longest
	return longest
}

// OftenRepeats reports whether a sample of the inner keys has one that occurs more than ShortRun times.
func (r *Request[T]) OftenRepeats() bool {
	const samples = 64 // Runs that so many miss are too rare to slow a search.
	keys := r.Inner.At
	for i := ShortRun; i < len(keys); i += len(keys)/samples + 1 {
		if !differ(keys[i-ShortRun], keys[i]) {
			return true
		}
	}
	return false
}

// differ is !=, even with subnormals off.
func differ[T number.Any](a, b T) bool { return number.Order(a) != number.Order(b) }

// Distinct runs plan on the inner keys if none occurs more than maxRun times. No map can part equal keys,
// so otherwise it runs plan on the distinct keys, and adds the ranks that restore the answers.
func (r *Request[T]) Distinct(maxRun int, plan func(keys Keys[T], budget int64) (Plan[T], error)) (Plan[T], error) {
	if r.LongestRun() <= maxRun {
		return plan(r.Inner, r.Budget)
	}
	rankBytes, keyBytes := mem.AlignedBytes[int32](int64(r.distinct)+3), mem.AlignedBytes[T](int64(r.distinct))
	if rankBytes+keyBytes > r.Budget {
		return Plan[T]{Bytes: rankBytes + keyBytes}, nil
	}
	if r.ranks == nil {
		r.reduce()
	}
	p, err := plan(r.reduced, r.Budget-rankBytes-keyBytes)
	if p.Bytes += rankBytes; p.KeepsKeys || p.Table == nil {
		p.Bytes += keyBytes
	}
	if p.Table != nil {
		p.Table, p.Work = &ranked[T]{p.Table, r.ranks}, p.Work.Steps(rankSteps).Load(rankBytes)
	}
	return p, err
}

// reduce makes the distinct keys. Their answers are 0 to distinct, and two more for Below and Above.
func (r *Request[T]) reduce() {
	k := r.Inner
	keys, ranks := mem.Aligned[T](r.distinct)[:0], mem.Aligned[int32](r.distinct + 3)[:0]
	for i, x := range k.At {
		if i == 0 || differ(x, k.At[i-1]) {
			keys, ranks = append(keys, x), append(ranks, k.Base+int32(i))
		}
	}
	ranks = append(ranks, k.Base+k.Count, k.Below, k.Above)
	k.Base, k.Below, k.Above = 0, int32(r.distinct)+1, int32(r.distinct)+2
	r.reduced, r.ranks = k.With(keys), ranks
}

// A ranked table wraps a table over the distinct keys, and turns each of its answers into the true one.
// Nothing outside this file sees the inner table, so no caller can take its answers for true ones.
type ranked[T number.Any] struct {
	distinct Table[T]
	ranks    []int32 // the true answer for each answer of distinct
}

// Build also hands the ranks to the kernel, which applies them before it returns.
func (r *ranked[T]) Build(k *kernel.Table[T]) {
	r.distinct.Build(k)
	k.Ranks = r.ranks
}

func (r *ranked[T]) String() string { return r.distinct.String() + ", with repeated edges held once" }

func (r *ranked[T]) Search(z T) int { return int(r.ranks[r.distinct.Search(z)]) }

func (r *ranked[T]) Batch(dst []int32, zs []T) {
	r.distinct.Batch(dst, zs)
	ranks := r.ranks
	for k, i := range dst {
		dst[k] = ranks[i]
	}
}
