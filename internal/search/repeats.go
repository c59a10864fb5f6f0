package search

import (
	"github.com/fbs/fbs/internal/kernel"
	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// This file deals with repeated keys. Equal keys always share a cell, so a long run of them overflows any cell.
// A family can then plan for the distinct keys instead, and one more lookup gives the true answer.

// ShortRun is the longest run of equal keys that fits every window.
const ShortRun = 4

// repeats is what a Request has found out about its inner keys, so that the next family need not read them again.
type repeats[T number.Any] struct {
	longestRun    int // 0 until a family has asked
	distinctCount int
	distinct      Keys[T] // once a family has planned for them
	ranks         []int32 // the true answer for each answer among the distinct keys
}

// LongestRun returns how often the most repeated of the inner keys occurs.
func (r *Request[T]) LongestRun() int {
	if r.repeats.longestRun > 0 {
		return r.repeats.longestRun
	}
	keys := r.Inner.At
	distinct, longest, run := len(keys), 1, 1
	for i := 1; i < len(keys); i++ {
		if keys[i] != keys[i-1] || differ(keys[i], keys[i-1]) { // The first test is quicker, and settles most keys.
			run = 1
			continue
		}
		run++
		distinct, longest = distinct-1, max(longest, run)
	}
	r.repeats.distinctCount, r.repeats.longestRun = distinct, longest
	return longest
}

// OftenRepeats reports whether a sample of the inner keys has one that occurs more than ShortRun times.
func (r *Request[T]) OftenRepeats() bool {
	const samples = 64 // Runs that so many samples miss are too rare to slow a search.
	keys := r.Inner.At
	for i := ShortRun; i < len(keys); i += len(keys)/samples + 1 {
		if !differ(keys[i-ShortRun], keys[i]) {
			return true
		}
	}
	return false
}

// differ is a != b, but it stays right with subnormals switched off.
func differ[T number.Any](a, b T) bool { return number.Order(a) != number.Order(b) }

// PlanDistinct calls plan with the inner keys, if none occurs more than maxRun times. Otherwise it calls plan with the
// distinct keys, and wraps the resulting table so that it still gives the true answers.
func (r *Request[T]) PlanDistinct(maxRun int, plan func(keys Keys[T], budget int64) (Plan, error)) (Plan, error) {
	const rankSteps = 4 // the vector work around the lookup of a rank
	if r.LongestRun() <= maxRun {
		return plan(r.Inner, r.Budget)
	}
	distinct := int64(r.repeats.distinctCount)
	rankBytes, keyBytes := mem.AlignedBytes[int32](distinct+extraRanks), mem.AlignedBytes[T](distinct)
	if rankBytes+keyBytes > r.Budget {
		return Plan{}, TooLarge(rankBytes + keyBytes)
	}
	if r.repeats.ranks == nil {
		r.repeats.dropFrom(r.Inner)
	}
	p, err := plan(r.repeats.distinct, r.Budget-rankBytes-keyBytes)
	if err == nil {
		p.Table, p.Work = &ranked[T]{p.Table.(Table[T]), r.repeats.ranks}, p.Work.Steps(rankSteps).Load(rankBytes)
		if !p.KeepsKeys {
			keyBytes = 0
		}
	}
	return PlusBytes(p, err, rankBytes+keyBytes)
}

// There is a rank for the queries below each distinct key, and three more: for those past the last, for Below and for Above.
const extraRanks = 3

// dropFrom makes the distinct keys of k and their ranks. The answers of those keys are positions among the ranks.
func (r *repeats[T]) dropFrom(k Keys[T]) {
	n := r.distinctCount
	keys, ranks := mem.Aligned[T](n)[:0], mem.Aligned[int32](n + extraRanks)[:0]
	for i, x := range k.At {
		if i == 0 || differ(x, k.At[i-1]) {
			keys, ranks = append(keys, x), append(ranks, k.Base+int32(i))
		}
	}
	ranks = append(ranks, k.Base+k.Count, k.Below, k.Above)
	k.Base, k.Below, k.Above = 0, int32(n)+1, int32(n)+2
	r.distinct, r.ranks = k.With(keys), ranks
}

// A ranked table wraps a table over the distinct keys, and turns each of its answers into the true one.
// Nothing outside this file sees the inner table, so no caller can take its answers for true ones.
type ranked[T number.Any] struct {
	distinct Table[T]
	ranks    []int32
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
