package fbs

import (
	"math"

	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// This file is Auto. It makes two choices, each from its own list: the table whose kernel runs long batches, and the
// table that answers single searches in Go. The cheapest candidate that fits the memory wins, and the earlier wins a
// tie. Without kernels, the second choice answers the batches too.
//
// Each candidate's package says when it does not apply, and what its search costs. Common edges get these:
//
//	edges                                long batches            single searches
//	a few dozen                          Register                Quick
//	floats in equal bins                 Uniform                 Quick up to 128 edges, and then Uniform
//	floats, fairly even or log-spaced    DirectCache or Binade   Quick up to 65,535 edges, and then the same
//	floats, random or clustered          Binade or a window      the same
//	such floats beyond the caches        Fingerprint             the same
//	integers, even or in bursts          Fingerprint             Radix
//	integers that crowd at many scales   Tree                    Radix
//
// Offset ends both lists. It needs no table, so it always fits.
var (
	batchCandidates  = []Algorithm{Uniform, Register, DirectCache, Binade, Fingerprint, BinadeWindow, Tree, Offset}
	singleCandidates = []Algorithm{Uniform, Quick, Radix, Binade, Fingerprint, BinadeWindow, Tree, Offset}
)

// auto makes both choices.
func (p *planner[T]) auto() (batch, single choice[T]) {
	budget := min(p.Budget, p.allowance())
	if p.isa != Portable {
		p.Budget = budget - p.keptForSingles(budget)
		batch = p.cheapest(batchCandidates, choice[T]{}, math.Inf(1))
	}
	// The batch table can answer single searches too. A second table takes memory and time to build,
	// so it has to be quicker than that by a margin.
	const secondTablePrice = 0.8
	p.InGo, p.Budget = true, budget-batch.Bytes
	single = p.cheapest(singleCandidates, batch, secondTablePrice*p.Price(&batch.Plan))
	if p.isa == Portable {
		return single, single
	}
	return batch, single
}

// cheapest returns the cheapest candidate that fits the budget, or best if none is below the price to beat.
func (p *planner[T]) cheapest(candidates []Algorithm, best choice[T], toBeat float64) choice[T] {
	p.ToBeat = toBeat
	for _, a := range candidates {
		if best.Final && p.InGo {
			break
		}
		if plan := p.planOnce(a); plan.Bytes <= p.Budget && p.Price(plan) < p.ToBeat {
			best, p.ToBeat = choice[T]{a, *plan}, p.Price(plan)
		}
	}
	return best
}

// planOnce returns the plan of a candidate, which has no table if the candidate does not apply or cannot win.
// Planning may read all the keys, so the plans for the first list are kept for the second.
func (p *planner[T]) planOnce(a Algorithm) *search.Plan[T] {
	plan := &p.plans[a]
	if plan.Table == nil && plan.Bytes == 0 {
		*plan, _ = p.catalog.plan(p.request, a)
	}
	return plan
}

// allowance returns the most bytes that Auto spends on tables, however high the memory limit is.
func (p *planner[T]) allowance() int64 {
	switch n := int64(p.edges.Len()); {
	case !number.IsFloat[T]():
		// Integers come by the million, in programs that count their bytes. A small index may take more for each.
		return max(8*n, min(16*n+2<<10, 32<<10))
	case p.Machine.Small:
		// The buckets of a metric need a tenth of this, and the running sums of random weights need all of it.
		return 160*n + 2<<10
	default:
		// Beyond the caches, a larger table only misses more often. Fingerprint needs half of these bytes an edge.
		return max(12*n, 16<<20)
	}
}

// keptForSingles returns the part of a budget that the batch table must leave. An integer's budget is so tight that
// Fingerprint could take it all, and Radix is still quick with a byte an edge.
func (p *planner[T]) keptForSingles(budget int64) int64 {
	if number.IsFloat[T]() || number.Size[T]() < laneBytes { // The wider copy of narrow integers may need the whole budget.
		return 0
	}
	return budget / 8
}
