package fbs

import (
	"math"

	"github.com/fbs/fbs/internal/binade"
	"github.com/fbs/fbs/internal/binary"
	"github.com/fbs/fbs/internal/cost"
	"github.com/fbs/fbs/internal/direct"
	"github.com/fbs/fbs/internal/fingerprint"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/quick"
	"github.com/fbs/fbs/internal/radix"
	"github.com/fbs/fbs/internal/search"
	"github.com/fbs/fbs/internal/tree"
	"github.com/fbs/fbs/internal/window"
)

// This file is how Auto chooses its two tables, each from its own list: one for long batches, and one that answers single
// searches in Go. A family only says whether it can index the keys, and what that would cost. testdata/picks.txt shows the outcome
// on many kinds of edges. Which batches go to which table, or to the ordered search, is decided in plan.go and internal/index/route.go.
//
// Auto goes down a list, and plans each candidate whose condition holds. The lowest price wins, and the earlier row wins
// a tie, unless a row says otherwise. The batch table can answer single searches too, so the second list has to beat it
// clearly. Without a batch table, the table for single searches answers the batches.

// A candidate is a row of a list.
type candidate struct {
	algorithm Algorithm
	when      func(situation) bool

	// least bounds the work from below, given the number of keys. So a candidate that cannot win is skipped without reading them.
	least func(m *cost.Machine, keys int) cost.Work

	// A row turns down a plan that breaks one of the next two limits, and Auto then goes on to the next row.
	inlined       bool    // The family must offer a table whose search is inlined into the caller.
	mostUnsettled float64 // The plan may leave at most this share of the queries to a binary search. 0 means no limit.

	winsIfBest bool // If this algorithm is the best so far, by this row or as the batch table, it wins and no later row is planned.
	winsAlways bool // A plan within the limits wins whatever its price, even over the batch table, and no later row is planned.
}

// A situation is what the conditions go by.
type situation struct {
	floats      bool
	small       bool // there are at most smallEdges
	beyondL2    bool // the keys often miss the second-level cache
	farBeyondL2 bool // they mostly do
	hasRegister bool // an earlier row has found that Register takes the keys
}

// replies are what the families have said so far.
type replies struct {
	plans [algorithmCount]search.Plan
	asked [algorithmCount]bool // whether that is the family's last word, which may be a refusal
}

// smallEdges covers the buckets of metrics. A service may have thousands of such indexes, so their plans are frugal.
const smallEdges = 128

// kernelCandidates are for long batches in a kernel.
var kernelCandidates = []candidate{
	{algorithm: Uniform, when: forFloatKeys},
	// Register takes up to 8 keys for each lane of a vector. Its price grows with their number, so Binade often beats it.
	{algorithm: Register, when: always},
	{algorithm: DirectCache, when: forFloatKeys, least: direct.LeastCacheWork},
	{algorithm: Binade, when: forFloatKeys, least: binade.LeastWork},
	// Where Register takes the keys, Tree would be the same tree with one more pass.
	{algorithm: Tree, when: func(s situation) bool { return !s.hasRegister }, least: tree.LeastWork},
	{algorithm: Fingerprint, when: forIntegersOrManyFloats, least: fingerprint.LeastWork},
	{algorithm: BinadeWindow, when: forFloatKeys, least: leastWindowWork},
	// Offset needs no table, so it always fits. chooseISA has left room for the wider copy of 8-bit and 16-bit integers.
	{algorithm: Offset, when: always, least: binary.LeastWork},
}

// goBatchCandidates are for long batches without kernels, where a second table rarely pays.
var goBatchCandidates = []candidate{
	// Beyond the caches, Radix takes two misses, and a table that takes one is twice as quick in a batch.
	// But crowded keys leave many of its queries to a binary search, which loses those misses again.
	{algorithm: Fingerprint, when: func(s situation) bool { return !s.floats && s.farBeyondL2 }, mostUnsettled: 0.25},
}

// singleCandidates are for single searches and short batches.
var singleCandidates = []candidate{
	// Many equal bins would take long to put in a table, and gain little by it. Few of them are quicker in Quick.
	{algorithm: Uniform, when: func(s situation) bool { return s.floats && !s.small }, winsIfBest: true},
	{algorithm: Uniform, when: func(s situation) bool { return s.floats && s.small }},
	// In a single search, Radix lets the CPU guess the answer and run ahead of its cache misses, which no price shows.
	// And keys that crowd it slow every other table too.
	// Only a few integers may do better, in Quick, if they grow geometrically.
	{algorithm: Radix, when: func(s situation) bool { return !s.floats && !s.small }, inlined: true, winsAlways: true},
	{algorithm: Radix, when: func(s situation) bool { return !s.floats && s.small }, inlined: true, least: radix.LeastWork},
	// No search that takes a call beats Quick where that is inlined.
	{algorithm: Quick, when: forFloatKeys, inlined: true, winsIfBest: true},
	{algorithm: Quick, when: func(s situation) bool { return !s.floats && s.small }, inlined: true, winsIfBest: true, least: quick.LeastIntegerWork},
	// A few floats that crowd its cells are still about as quick there as in the tables below, which are slow to plan.
	{algorithm: Quick, when: func(s situation) bool { return s.floats && s.small }},
	{algorithm: Binade, when: forFloatKeys, least: binade.LeastWork},
	{algorithm: Fingerprint, when: forIntegersOrManyFloats, least: fingerprint.LeastWork},
	{algorithm: BinadeWindow, when: forFloatKeys, least: leastWindowWork},
	{algorithm: Offset, when: always, least: binary.LeastWork},
}

func always(situation) bool         { return true }
func forFloatKeys(s situation) bool { return s.floats }

// forIntegersOrManyFloats leaves out floats that stay cached, where the tables that only floats have are quicker.
func forIntegersOrManyFloats(s situation) bool { return !s.floats || s.beyondL2 }

// leastWindowWork has a margin, since the windows are so slow to plan that a near-tie does not repay it.
func leastWindowWork(m *cost.Machine, keys int) cost.Work {
	return window.LeastWork(m, keys, window.NarrowBytes).WithPlanningPass()
}

// auto returns the table for long batches and the one for single searches, which may be the same.
func (p *planner) auto(limit int64) (batch, single choice) {
	s := situation{
		floats: p.options.key.IsFloat, small: p.edges <= smallEdges,
		beyondL2: p.Machine.OutgrowsL2(p.keyBytes), farBeyondL2: p.Machine.FarOutgrowsL2(p.keyBytes),
	}
	p.Machine.Frugal = s.small
	if s.floats && s.small && p.wholeKeys > 1 {
		// Where edges are whole numbers, the queries often are too. A query on an edge slows Uniform, unless it can compute that edge,
		// and does not slow Register. Expecting 40% of the queries there raises Uniform's price above Register's.
		p.Machine.OnKeysShare = 0.4
	}
	budget, batchCandidates := min(limit, p.maxTableBytes()), kernelCandidates
	if p.options.isa == Portable {
		batchCandidates = goBatchCandidates
	}
	p.Budget = budget
	// For integers, the budget is so tight that Fingerprint could take it all. So the batch table must leave an eighth,
	// which is a byte for each edge, and with which Radix is still quick.
	if !s.floats && p.machine.KeyBytes >= laneBytes { // The wider copy of narrow integers may need the whole budget.
		p.Budget -= budget / 8
	}
	var made replies
	batch = p.cheapest(&made, batchCandidates, s, cost.Batches, choice{})
	p.Budget, p.inGo = budget-batch.Bytes, true
	single = p.cheapest(&made, singleCandidates, s, cost.Singles, batch)
	if batch.Table == nil {
		return single, single
	}
	return batch, single
}

// cheapest returns the winner of a list. If the index has a table already, a candidate that competes on price must be
// clearly quicker than that, since a second table takes memory and time to build.
func (p *planner) cheapest(made *replies, candidates []candidate, s situation, use cost.Use, existing choice) choice {
	const clearlyQuicker = 0.8
	best, toBeat := existing, math.Inf(1)
	if existing.Table != nil {
		toBeat = clearlyQuicker * existing.Price(use)
	}
	for i := range candidates {
		c := &candidates[i]
		s.hasRegister = made.plans[Register].Table != nil
		if !c.when(s) {
			continue
		}
		const leastBytes = 0
		if c.least == nil || c.least(p.Machine, p.innerKeys).Price(use, leastBytes, c.inlined) < toBeat {
			if plan := p.planOnce(made, c, toBeat); plan != nil && (c.winsAlways || plan.Price(use) < toBeat) {
				best, toBeat = choice{c.algorithm, *plan}, plan.Price(use)
			}
		}
		if (c.winsIfBest || c.winsAlways) && best.algorithm == c.algorithm {
			break
		}
	}
	return best
}

// planOnce returns the plan of a candidate, or nil if there is none that its row and the budget allow.
// Planning may read all the keys, so it keeps a family's reply. It asks again only if the family had no inlined table.
func (p *planner) planOnce(made *replies, c *candidate, toBeat float64) *search.Plan {
	plan := &made.plans[c.algorithm]
	if !made.asked[c.algorithm] {
		p.MustInline, p.MostCycles = c.inlined, toBeat
		*plan, _ = p.keys.plan(c.algorithm) // The error only says why there is no table.
		made.asked[c.algorithm] = plan.Table != nil || !c.inlined
	}
	if plan.Table == nil || plan.Bytes > p.Budget || c.mostUnsettled > 0 && plan.Unsettled > c.mostUnsettled {
		return nil
	}
	return plan
}

// wholeNumbers counts the keys that are a whole number, or just above one, as the keys of right-closed intervals are.
func wholeNumbers[T number.Any](keys []T) (n int) {
	for _, key := range keys {
		whole := T(math.RoundToEven(float64(key)))
		n += number.Bit[int](key == whole || key == number.Next(whole))
	}
	return n
}

// maxTableBytes returns the most that Auto spends on tables, however high the memory limit is.
func (p *planner) maxTableBytes() int64 {
	switch n := int64(p.edges); {
	case !p.options.key.IsFloat:
		// Indexes of integers are often huge, so their tables get only 8 bytes for each edge. A small one gets twice that.
		return max(8*n, min(16*n+2<<10, 32<<10))
	case n <= smallEdges:
		// The buckets of a metric need a tenth of this. A cumulative distribution has some tiny gaps, and needs all of it.
		return 160*n + 2<<10
	default:
		// Beyond the caches, a larger table only misses more often. Fingerprint needs half of these bytes for each edge.
		return max(12*n, 16<<20)
	}
}
