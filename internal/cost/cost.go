// Package cost turns the work of a search into an estimate of its cycles.
//
// A family says what one query takes: so many vector steps, a load from a table of so many bytes, a window.
// Only this package knows what each costs. The figures were fitted on AMD Zen 4, for long batches of queries
// spread like the edges. They only rank plans: nothing is timed, and no figure affects an answer.
package cost

import (
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/mem"
)

// SmallEdges is the most edges of an index that counts as small. It covers the buckets of metrics.
const SmallEdges = 128

// A Machine is what a search runs on.
type Machine struct {
	VectorBytes int // 0 if there are no kernels
	KeyBytes    int
	NEON        bool       // as opposed to SSE, which has the same width
	Caches      [3]float64 // the bytes of each level of data cache

	// Small is for an index so small that a service may have thousands: planning must be quick, and tables tiny.
	Small bool
}

// Lanes returns how many queries a vector holds.
func (m *Machine) Lanes() int { return max(m.VectorBytes/m.KeyBytes, 1) }

// Work is what a query takes, in a kernel and in Go. Its methods each add one kind of work.
// With a fifth field, Go would no longer keep it in registers.
type Work struct {
	machine      *Machine
	kernel, inGo float64 // cycles, if all loads hit the first-level cache
	misses       float64 // what they add when they do not
}

// Work returns no work at all, to add to.
func (m *Machine) Work() Work { return Work{machine: m} }

// Batch returns the cycles that a query takes in a long batch.
func (w Work) Batch() float64 {
	if w.machine.VectorBytes == 0 {
		return w.Go()
	}
	// The longer a loop is, the fewer of its turns are in flight, and the less they hide each other's misses.
	const (
		shortLoop = 2 // cycles; up to here, the memory is the limit
		longLoop  = 3 // a longer search is cut into passes
	)
	return w.kernel + w.misses*min(max(w.kernel, shortLoop), longLoop)/shortLoop
}

// Go returns the cycles that a query takes in Go.
func (w Work) Go() float64 {
	// The CPU overlaps the misses of as many searches as fit its window of instructions.
	const (
		shortSearch, longSearch = 8, 32 // cycles; from the second on, it overlaps none
		likeAKernel             = 4     // a search of so few cycles would keep as many misses in flight as a kernel does
	)
	return w.inGo + w.misses*min(max(w.inGo, shortSearch), longSearch)/likeAKernel
}

func (w Work) add(kernel, inGo float64) Work { return w.Plus(Work{kernel: kernel, inGo: inGo}) }

// Plus adds other work.
func (w Work) Plus(other Work) Work {
	return Work{w.machine, w.kernel + other.kernel, w.inGo + other.inGo, w.misses + other.misses}
}

// Sometimes adds other work for that share of the queries.
func (w Work) Sometimes(share float64, other Work) Work {
	return w.Plus(Work{kernel: share * other.kernel, inGo: share * other.inGo, misses: share * other.misses})
}

// Otherwise adds a kernel's branch to a second pass, which that share of the queries take. A kernel that
// keeps taking it skips most of the first pass.
func (w Work) Otherwise(share float64, second Work) Work {
	const queriesABranch, notSkipped = 64.0, 0.25
	w.kernel = min(w.kernel+share*(second.kernel+mispredict/queriesABranch), notSkipped*w.kernel+second.kernel)
	w.misses += min(share, 1) * second.misses
	return w
}

const (
	narrowStep = 0.3  // a vector instruction of up to 256 bits: three or four issue in a cycle
	wideStep   = 0.5  // one of 512 bits: two do
	goStep     = 0.45 // the same step in Go, with the loads and checks that the compiler adds
	goCompare  = 3    // counting a key in Go: load, compare, read the flag, add
	goLevel    = 5    // the same where the next load waits for the result
	mispredict = 20
)

// Steps adds n arithmetic instructions, each on a whole vector of queries.
func (w Work) Steps(n int) Work { return w.add(w.machine.steps(n), goStep*float64(n)) }

func (m *Machine) steps(n int) float64 {
	if m.VectorBytes == 64 {
		return wideStep * float64(n) / float64(m.Lanes())
	}
	return narrowStep * float64(n) / float64(m.Lanes())
}

// Shift adds a shift of each lane by its own count. SSE takes three instructions a lane for that.
func (w Work) Shift() Work {
	if w.machine.VectorBytes == 16 && !w.machine.NEON {
		return w.add(w.machine.steps(3*w.machine.Lanes()), goStep)
	}
	return w.Steps(1)
}

// Pick adds a lookup among that many bytes of registers. In Go it is a load that hits the cache.
func (w Work) Pick(bytes int) Work {
	m := w.machine
	registers := max(bytes/max(m.VectorBytes, 1), 1)
	if m.VectorBytes == 64 { // one permute reads two registers, and issues half as often as other steps
		return w.add(m.steps(2*max(registers-1, 1)), load)
	}
	if m.VectorBytes == 16 && !m.NEON { // as below, with copies of the registers that SSE overwrites
		return w.add(m.steps(4*registers+1), load)
	}
	// A permute each, a test and a blend between them, and a mask to apply. Doubles need their index paired too.
	return w.add(m.steps(3*registers-1+3*(m.KeyBytes/8)), load)
}

// Level adds nothing in a kernel. In Go it is a compare whose result decides what to load next.
func (w Work) Level() Work { return w.add(0, goLevel) }

// Branch adds, in Go, a branch that this share of the queries take unexpectedly.
func (w Work) Branch(share float64) Work { return w.add(0, mispredict*share) }

const (
	load = 0.9 // a read of a table that hits the first-level cache, with its index and its way into a vector

	// sizeTieBreak is added for each doubling of a table, so that the smaller wins where the caches see no difference.
	sizeTieBreak = 1.0 / 80
)

// For each level of cache: what missing it adds, with many misses in flight, and the share of it that a table gets.
// Queries and answers only stream through the first, other work also lives in the second, and other cores use the third.
var missPenalty, cacheShare = [3]float64{1.3, 1.8, 6}, [3]float64{0.9, 0.6, 0.2}

// Load adds a read at random from a table of that many bytes.
func (w Work) Load(bytes int64) Work { return w.add(load, load).miss(1, bytes) }

func (w Work) miss(lines float64, bytes int64) Work {
	for level, penalty := range missPenalty {
		w.misses += lines * penalty * max(1-cacheShare[level]*w.machine.Caches[level]/float64(bytes), 0)
	}
	w.misses += sizeTieBreak * float64(bits.Len64(uint64(bytes)))
	return w
}

const (
	windowSum = 2.5  // a window's broadcast of the query, and its share of adding up the lanes
	windowRow = 0.75 // each vector of up to 256 bits that it loads and compares
)

// Window adds counting in a window of that many bytes, which starts anywhere in a table of tableBytes.
func (w Work) Window(bytes int, tableBytes int64) Work {
	return w.Node(bytes, 0).miss(1+float64(bytes)/mem.CacheLine/2, tableBytes) // it often spans two lines
}

// Node is Window for one that is aligned to its size.
func (w Work) Node(bytes int, tableBytes int64) Work {
	const round = 4 // Go compares this many keys side by side, and needs a level to choose among such rounds
	keys, rows := bytes/w.machine.KeyBytes, bytes/min(max(w.machine.VectorBytes, 16), 32)
	inGo := goCompare*float64(min(keys, round)) + goLevel*float64(bits.Len(uint((keys-1)/round)))
	return w.add(windowSum+windowRow*float64(rows), inGo).miss(1, tableBytes)
}

// Cell adds counting the fingerprints in a cell, from a table of that many bytes.
func (w Work) Cell(tableBytes int64) Work {
	const inKernel, inGo = 2.8, 8
	return w.add(inKernel, inGo).miss(1, tableBytes)
}

// Bisect adds a search among keys of that many bytes, which that share of the queries take unexpectedly.
// A kernel ends it with a window. Its levels before and with that are means over all queries.
func (w Work) Bisect(share, wideLevels, levels float64, keyBytes int64) Work {
	const setUp, level = 28, 5 // for one query at a time
	return w.add(setUp*share+level*wideLevels, setUp*share+goLevel*levels).Branch(share).miss(share+wideLevels, keyBytes)
}

// Price ranks plans for batches: it is Batch, and for a lean index a charge for the bytes that the plan holds.
func (w Work) Price(bytes int64) float64 { return w.Batch() + w.machine.rent(bytes) }

// GoPrice does so for single searches in Go.
func (w Work) GoPrice(bytes int64, inlined bool) float64 {
	const call = 5 // cycles
	if !inlined {
		w.inGo += call
	}
	return w.Go() + w.machine.rent(bytes)
}

// rent settles near-ties for the smaller table.
func (m *Machine) rent(bytes int64) float64 {
	const nearTie, bytesForANearTie = 0.5, 1 << 10 // cycles, and about what buckets need
	if !m.Small {
		return 0
	}
	return nearTie * min(float64(bytes)/bytesForANearTie, 1)
}

// WithPass adds what a query must stand to gain for it to be worth reading the keys once more in planning.
func (w Work) WithPass() Work {
	const cycles = 1
	return w.add(cycles, cycles)
}

// Beats reports whether w is so much quicker than other that it is worth such a pass.
func (w Work) Beats(other Work) bool { return w.WithPass().Batch() < other.Batch() }

// Large reports whether a table of that many bytes misses the second-level cache so often that prefetching pays.
func (m *Machine) Large(bytes int64) bool { return float64(bytes) > 4*m.Caches[1] }

// SecondLevelShare returns how many bytes of a table stay in the second-level cache.
func (m *Machine) SecondLevelShare() float64 { return cacheShare[1] * m.Caches[1] }

// Outgrows reports whether a table of that many bytes often misses the second-level cache.
func (m *Machine) Outgrows(bytes int64) bool { return float64(bytes) > m.SecondLevelShare() }

// MinBatch returns the shortest batch for which a kernel repays its call, given w as the alternative in Go.
func (w Work) MinBatch() int {
	const (
		cgoCall         = 200 // cycles, with the kernel's set-up and tail
		fewest, longest = 12, 64
	)
	return int(math.Min(math.Max(cgoCall/w.Go(), fewest), longest))
}
