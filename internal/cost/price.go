package cost

// This file turns Work into the cycles and the prices that planning compares.

// BatchCycles returns the cycles that a query takes in a long batch.
func (w Work) BatchCycles() float64 {
	if w.machine.VectorBytes == 0 {
		return w.GoCycles()
	}
	// The longer a kernel's loop is, the fewer of its turns are in flight, and the less they hide each other's misses.
	const (
		shortLoop = 2 // Up to this many cycles a query, the memory is the limit.
		longLoop  = 3 // A kernel with more work than this splits it into passes.
	)
	return w.kernel + w.misses*min(max(w.kernel, shortLoop), longLoop)/shortLoop
}

// GoCycles returns the cycles that a query takes in Go.
func (w Work) GoCycles() float64 {
	// The CPU overlaps the misses of as many searches as fit its reorder buffer, so a longer search pays more for a miss.
	const (
		likeAKernel = 4  // A search of so few cycles would keep as many misses in flight as a kernel does.
		shortSearch = 8  // No search in Go does better than one of this length.
		longSearch  = 32 // From this length on, no misses overlap.
	)
	return w.inGo + w.misses*min(max(w.inGo, shortSearch), longSearch)/likeAKernel
}

// A Use is what a table is for.
type Use uint8

// The uses.
const (
	Batches Use = iota // long ones
	Singles            // single searches in Go
)

// Price ranks the plans for a use. It is the cycles of a query, plus a charge for the bytes on a frugal machine.
// A single search also takes a call, unless it is inlined.
func (w Work) Price(use Use, bytes int64, inlined bool) float64 {
	const callCycles = 5
	if use == Batches {
		return w.BatchCycles() + w.machine.sizeCharge(bytes)
	}
	if !inlined {
		w.inGo += callCycles
	}
	return w.GoCycles() + w.machine.sizeCharge(bytes)
}

// sizeCharge makes a small index prefer the smaller of two tables that nearly tie.
func (m *Machine) sizeCharge(bytes int64) float64 {
	const (
		nearTieCycles = 0.5
		usualBytes    = 1 << 10 // A table of this size pays the whole charge. The buckets of a metric need less.
	)
	if !m.Frugal {
		return 0
	}
	return nearTieCycles * min(float64(bytes)/usualBytes, 1)
}

// WithPlanningPass adds one cycle. That is what a query must stand to gain before planning reads all the keys once more.
func (w Work) WithPlanningPass() Work { return w.add(1, 1) }

// WorthAnotherPass reports whether w is quicker than other by enough to be worth such a pass over the keys.
func (w Work) WorthAnotherPass(other Work) bool {
	return w.WithPlanningPass().BatchCycles() < other.BatchCycles()
}

// MinBatch returns the shortest batch for which a kernel repays its call, if w is the search that Go would run instead.
func (w Work) MinBatch() int {
	const (
		cgoCallCycles = 200 // with the kernel's set-up
		shortest      = 12  // A kernel pads a batch to 16 queries, so fewer than these waste too much of it.
		longest       = 64  // From here on a kernel beats even the quickest search in Go.
	)
	return int(min(max(cgoCallCycles/max(w.GoCycles(), 1), shortest), longest))
}

// OrderedCycles returns what the table takes for each query of an ascending batch, or 0 if no sweep could beat that.
// It errs on the low side, since the search of ordered queries spends what it believes that it saves.
func (w Work) OrderedCycles() float64 {
	const (
		least   = 1.25 // twice what a kernel takes to check a query and store the same answer again
		caution = 0.8  // Some kernels take only 0.7 of their estimate, on the scale of the sweep's.
	)
	switch {
	case w.machine.VectorBytes == 0: // The prices in Go are those of single searches, and a batch overlaps about two.
		return max(w.GoCycles()/2, least)
	case w.kernel < least:
		return 0
	}
	return caution * w.kernel // A kernel hides the misses of such queries.
}
