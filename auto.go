package fbs

import (
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// This file is Auto. It chooses two tables, each from its own list: one whose kernel runs long batches, and one that
// answers single searches in Go. The cheapest candidate that fits the memory wins, and the earlier one wins a tie.
//
// Two rules keep the second choice cheap. A candidate must be a fifth quicker than the batch table, which can answer single
// searches too. And a plan that its family marks as Final ends the list, since nothing later is worth planning.
// Without kernels, the table for single searches nearly always answers the batches too.
//
// Each candidate's package says when it does not apply, and what its search costs. Common edges get these:
//
//	edges                                long batches             single searches
//	a few dozen floats                   Register or Binade       Quick
//	floats in equal bins                 Uniform                  Quick up to 128 edges, and then Uniform
//	floats, fairly even or log-spaced    DirectCache or Binade    Quick up to 65,535 edges, and then the same table
//	floats, random or clustered          Binade or BinadeWindow   the same table
//	floats far beyond the caches         Binade or Fingerprint    the same table
//	a few dozen integers                 Register                 Radix, or Quick if they grow geometrically
//	integers, evenly spread or in bursts Fingerprint              Radix
//	integers that crowd at many scales   Tree                     Radix
//
// Offset ends both lists. It needs no table, so it always fits. A kernel does need a wider copy of 8-bit and
// 16-bit integers, for which chooseISA has made sure that there is room.
var (
	batchCandidates  = []Algorithm{Uniform, Register, DirectCache, Binade, Tree, Fingerprint, BinadeWindow, Offset}
	singleCandidates = []Algorithm{Uniform, Radix, Quick, Binade, Fingerprint, BinadeWindow, Offset}
)

// auto returns the table for long batches and the one for single searches, which may be the same.
func (p *planner[T]) auto() (batch, single choice[T]) {
	budget := min(p.Budget, p.maxTableBytes())
	p.ForSingles, p.Budget = false, budget-p.reservedForSingles(budget)
	switch {
	case p.isa != Portable:
		batch = p.cheapest(batchCandidates, choice[T]{})
	case !number.IsFloat[T]() && p.Machine.FarOutgrowsL2(p.Keys.Bytes()):
		// Radix takes two cache misses. A table that takes one is twice as quick in a batch, even in Go.
		batch = p.cheapest([]Algorithm{Fingerprint}, choice[T]{})
	}

	// The batch table can answer single searches too, so it is the one to beat.
	p.ForSingles, p.Budget = true, budget-batch.Bytes
	single = p.cheapest(singleCandidates, batch)
	if batch.Table == nil {
		return single, single
	}
	return batch, single
}

// cheapest returns the cheapest candidate that fits the budget. If the index already has a table, a candidate must be
// clearly quicker than that, since a second table takes memory and time to build.
func (p *planner[T]) cheapest(candidates []Algorithm, existing choice[T]) choice[T] {
	const clearlyQuicker = 0.8
	best := existing
	p.PriceToBeat = clearlyQuicker * p.Price(&existing.Plan)
	for _, a := range candidates {
		if p.ForSingles && best.Final {
			break
		}
		plan := p.planOnce(a)
		if price := p.Price(plan); plan.Bytes <= p.Budget && price < p.PriceToBeat {
			best, p.PriceToBeat = choice[T]{a, *plan}, price
		}
	}
	return best
}

// planOnce returns the plan of a candidate, which has no table if the candidate does not apply or cannot win.
// Planning may read all the keys, so a plan or a size from the first list is kept for the second. A family that
// refused is asked again, since the price to beat has changed.
func (p *planner[T]) planOnce(a Algorithm) *search.Plan[T] {
	plan := &p.plans[a]
	if plan.Table == nil && plan.Bytes == 0 {
		*plan, _ = p.dispatcher.plan(p.request, a) // The error only says why there is no table.
	}
	return plan
}

// maxTableBytes returns the most that Auto spends on tables, however high the memory limit is.
func (p *planner[T]) maxTableBytes() int64 {
	switch n := int64(p.edges.Len()); {
	case !number.IsFloat[T]():
		// Indexes of integers are often huge, so their tables get only 8 bytes for each edge. A small one gets twice that.
		return max(8*n, min(16*n+2<<10, 32<<10))
	case p.Machine.Small:
		// The buckets of a metric need a tenth of this. A cumulative distribution has some tiny gaps, and needs all of it.
		return 160*n + 2<<10
	default:
		// Beyond the caches, a larger table only misses more often. Fingerprint needs half of these bytes for each edge.
		return max(12*n, 16<<20)
	}
}

// reservedForSingles returns the part of a budget that the batch table must leave. For integers, the budget is so tight
// that Fingerprint could take it all. An eighth is a byte for each edge, with which Radix is still quick.
func (p *planner[T]) reservedForSingles(budget int64) int64 {
	if number.IsFloat[T]() || number.Size[T]() < laneBytes { // The wider copy of narrow integers may need the whole budget.
		return 0
	}
	return budget / 8
}
