package fbs

import "math"

// A machine prices searches in cycles a query, for long batches of queries spread like the edges.
// The constants were fitted on AMD Zen 4. They only rank designs, and never affect an answer.
type machine struct {
	isa        ISA
	floatBytes int
}

const (
	cgoCallCycles    = 150 // the call, with a kernel's set-up and tail
	mispredictCycles = 20
	goodGoCycles     = 13 // what a Go search through a cell map stays under
	goProbeCycles    = 12 // what a Go search by comparison spends outside its steps
	goCallCycles     = 4
	goStepCycles     = 3 // a step of a branch-free binary search in Go

	// rereadCycles is the gain that a variant must promise for the planner to read the keys again.
	rereadCycles = 1

	cacheShare = 0.6 // of each cache; the rest goes to queries, answers and other work

	// minSortedBatch is the shortest batch for which SearchSorted leaves Go.
	minSortedBatch = 16
)

// minKernelBatch returns the shortest batch for which a kernel repays its call,
// given the cycles that Go takes for a query.
func minKernelBatch(goCost float64) int { return int(min(max(1.3*cgoCallCycles/goCost, 8), 48)) }

func (m machine) lanes() int { return max(m.isa.vectorBytes()/m.floatBytes, 1) }

// ops is the cost of n vector instructions.
func (m machine) ops(n float64) float64 {
	return n * [...]float64{Portable: 0.3, SSE: 0.27, AVX2: 0.27, AVX512: 0.45}[m.isa] / float64(m.lanes())
}

// load is the cost of one random read from a table of that many bytes, among many in flight.
func (m machine) load(bytes int64) float64 { return 0.6 + m.misses(bytes) }

// misses is the part of load that falls outside the first-level cache.
func (m machine) misses(bytes int64) (cycles float64) {
	for level, penalty := range [...]float64{0.5, 2.5, 8} {
		cycles += penalty * max(1-cacheShare*cpuCaches[level]/float64(bytes), 0)
	}
	if m.isa == Portable { // longer loops keep fewer misses in flight
		cycles *= 3
	}
	// Even where the caches cannot tell two tables apart, the smaller is better.
	return cycles + math.Log2(float64(bytes+1))/80
}

// pick is the cost of a lookup among that many entries of the given size, held in registers.
func (m machine) pick(entries, size int) float64 {
	registers := float64(max(entries*size/m.isa.vectorBytes(), 1))
	if m.isa == AVX512 {
		return m.ops(max(registers-1, 1))
	}
	indexing := 0.0 // to bytes for SSE, and to pairs of dwords for doubles
	if m.isa == SSE || size == 8 {
		indexing = 3
	}
	return m.ops(indexing + 3*registers - 2)
}

// window is the cost of counting in a window of that many bytes, at random within keyBytes.
func (m machine) window(bytes int, keyBytes int64) float64 {
	lines := 1 + float64(bytes)/cacheLine/2
	if m.isa == Portable {
		return goWindowCost(bytes/m.floatBytes) + lines*m.misses(keyBytes)
	}
	rows := float64(bytes / min(m.isa.vectorBytes(), 32))
	return 1 + 0.75*rows + lines*m.misses(keyBytes)
}

func goWindowCost(keys int) float64 { return goStepCycles * math.Ceil(math.Log2(float64(keys+1))) }

func (m machine) leastLookupCost() float64 { return m.load(0) + m.ops(12) }
func (m machine) leastWindowCost() float64 { return m.leastLookupCost() + m.window(windowBytes[0], 0) }

// outerMispredicts is what Go pays for branching on the two outer intervals, which have no cells.
func outerMispredicts(interiorKeys int) float64 {
	return 2 * mispredictCycles / float64(interiorKeys+1)
}

func (m machine) outerCost(interiorKeys int) float64 {
	return outerMispredicts(interiorKeys) * float64(b2i(m.isa == Portable))
}
