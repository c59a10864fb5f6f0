package fbs

import (
	"fmt"
)

// repeats describes the runs of equal keys.
type repeats struct{ distinct, longest int }

func countRepeats[T Float](keys []T) repeats {
	r, run := repeats{len(keys), 1}, 1
	for i := 1; i < len(keys); i++ {
		if keys[i] != keys[i-1] {
			run = 1
			continue
		}
		run++
		r.distinct, r.longest = r.distinct-1, max(r.longest, run)
	}
	return r
}

// A reduction is a problem without repeats, whose answer i stands for ranks[i].
type reduction[T Float] struct {
	problem[T]
	ranks []int32
}

func reduce[T Float](p problem[T], distinct int) reduction[T] {
	keys, ranks := allocate[T](distinct)[:0], allocate[int32](distinct + 3)[:0]
	for i, x := range p.keys {
		if i == 0 || x != p.keys[i-1] {
			keys, ranks = append(keys, x), append(ranks, int32(p.Base+i))
		}
	}
	ranks = append(ranks, int32(p.Base+p.Count), int32(p.Below), int32(p.Above))
	p.Base, p.Below, p.Above = 0, distinct+1, distinct+2
	return reduction[T]{newProblem(keys, p.frame), ranks}
}

// A planner designs a search for p whose tables should fit in budget bytes.
type planner[T Float] func(m machine, p problem[T], budget int64) (design[T], error)

// planDistinct runs plan on the interior keys if none occurs more than maxRun times.
// Otherwise it runs plan on the distinct keys, and adds the lookup that restores the answers.
func (r *request[T]) planDistinct(maxRun int, plan planner[T]) (design[T], error) {
	runs := r.repeats()
	if runs.longest <= maxRun {
		return plan(r.machine, r.interior, r.budget)
	}
	rankBytes, keyBytes := tableBytes[int32](int64(runs.distinct)+3), tableBytes[T](int64(runs.distinct))
	if rankBytes+keyBytes > r.budget {
		return design[T]{}, r.overBudget(rankBytes + keyBytes)
	}
	reduced := r.reduction()
	d, err := plan(r.machine, reduced.problem, r.budget-rankBytes-keyBytes)
	if err != nil {
		return d, err
	}
	if d.bytes += rankBytes; d.keepsKeys {
		d.bytes += keyBytes
	}
	d.cost += r.machine.load(rankBytes) + r.machine.ops(4)
	d.goCost += goCallCycles
	d.detail += fmt.Sprintf(", over the %d distinct inner edges", runs.distinct)
	build := d.build
	d.build = func() engine[T] { return withRanks(build(), reduced.ranks) }
	return d, nil
}

func withRanks[T Float](e engine[T], ranks []int32) engine[T] {
	one, many := e.one, e.many
	e.table.Ranks = ranks
	e.one = func(z T) int { return int(ranks[one(z)]) }
	e.many = func(dst []int32, zs []T) {
		many(dst, zs)
		for k, i := range dst {
			dst[k] = ranks[i]
		}
	}
	return e
}
