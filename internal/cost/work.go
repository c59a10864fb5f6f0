// Package cost estimates how many cycles a search takes, so that Auto can rank its candidates without timing them.
//
// A family describes one query as a chain of calls, such as
//
//	m.Work().Steps(12).Load(tableBytes)
//
// for twelve vector instructions and one read from its table. Only this package knows what each of those costs.
// The figures were fitted on AMD Zen 4, for long batches of queries that are spread as the edges are.
// They only rank plans, and no figure affects an answer.
package cost

import (
	"math/bits"

	"github.com/fbs/fbs/internal/mem"
)

// Work is what one query takes. Each of its methods adds one kind of work.
// It has four fields because Go keeps no larger struct in registers.
type Work struct {
	machine *Machine
	kernel  float64 // the cycles in a kernel, if every load hits the first-level cache
	inGo    float64 // the cycles in Go, likewise
	misses  float64 // the cycles that cache misses add, if many are in flight
}

// Work returns no work at all, as the start of a chain.
func (m *Machine) Work() Work { return Work{machine: m} }

// The cycles of the smallest pieces of work.
const (
	narrowStep = 0.3  // a vector instruction of up to 256 bits, of which three or four issue in a cycle
	wideStep   = 0.5  // a vector instruction of 512 bits, of which two do
	goStep     = 0.45 // the same operation in Go, with the loads and checks that the compiler adds
	goCompare  = 3    // counting one key in Go: load it, compare, read the flag and add
	goLevel    = 5    // the same, where the next load has to wait for the result
	load       = 0.9  // a read that hits the first-level cache, with its index and its move into a vector
	mispredict = 20   // a branch that the CPU guessed wrong, which empties its pipeline
)

func (w Work) add(kernel, inGo float64) Work { return w.Plus(Work{kernel: kernel, inGo: inGo}) }

// Plus adds other work.
func (w Work) Plus(other Work) Work {
	return Work{w.machine, w.kernel + other.kernel, w.inGo + other.inGo, w.misses + other.misses}
}

// Sometimes adds other work that only a share of the queries take.
func (w Work) Sometimes(share float64, other Work) Work {
	return w.Plus(Work{kernel: share * other.kernel, inGo: share * other.inGo, misses: share * other.misses})
}

// SecondPass adds a pass that a kernel branches to for a share of its queries. A kernel that keeps taking the
// second pass skips most of the first, which bounds the total.
func (w Work) SecondPass(share float64, second Work) Work {
	const (
		queriesPerBranch = 64.0 // Uniform's kernel tests so many at once.
		neverSkipped     = 0.25 // of the first pass
	)
	w.kernel = min(w.kernel+share*(second.kernel+mispredict/queriesPerBranch), neverSkipped*w.kernel+second.kernel)
	w.misses += min(share, 1) * second.misses
	return w
}

// Steps adds n arithmetic instructions. In a kernel, each works on a whole vector of queries.
// Each family lists the operations beside its count of steps. The count can exceed the length of that list, because
// some operations take several instructions: a clamp, for one, is a minimum and a maximum.
func (w Work) Steps(n int) Work { return w.add(w.machine.steps(n), goStep*float64(n)) }

// steps returns one query's share of the cycles of n vector instructions.
func (m *Machine) steps(n int) float64 {
	cycles := narrowStep
	if m.VectorBytes == 64 {
		cycles = wideStep
	}
	return cycles * float64(n) / float64(m.Lanes())
}

// Shift adds a shift of each lane by its own count. SSE lacks that, and takes three instructions for each lane.
func (w Work) Shift() Work {
	if w.machine.isSSE() {
		return w.add(w.machine.steps(3*w.machine.Lanes()), goStep)
	}
	return w.Steps(1)
}

// Permute adds a lookup in a table of that many bytes, which a kernel holds in registers. In Go, it is a cached load.
func (w Work) Permute(bytes int) Work {
	m := w.machine
	registers := max(bytes/max(m.VectorBytes, 1), 1)
	switch {
	case m.VectorBytes == 64: // One permute reads two registers, and issues half as often as other instructions.
		return w.add(m.steps(2*max(registers-1, 1)), load)
	case m.isSSE(): // SSE works as AVX2 does below, but it also has to copy the registers that it overwrites.
		return w.add(m.steps(4*registers+1), load)
	}
	// Each register takes a permute, and each but the first a test and a blend. One more step masks the result.
	// A 64-bit lane moves as two halves, which takes three steps to pair up their indices.
	return w.add(m.steps(3*registers-1+3*(m.KeyBytes/8)), load)
}

// TreeLevel adds a compare whose result decides what to load next. Only Go pays for the wait,
// since a kernel has other queries to work on.
func (w Work) TreeLevel() Work { return w.add(0, goLevel) }

// Conversion adds the wait in Go for an integer to become a float, and for that float's bits to come back.
func (w Work) Conversion() Work {
	const cycles = 9 // the latencies of the two instructions
	return w.add(0, cycles)
}

// Branch adds a branch in Go, which is mispredicted for a share of the queries.
func (w Work) Branch(share float64) Work { return w.add(0, mispredict*share) }

// Load adds a read at a random place in a table of that many bytes.
// Here and below, 0 bytes stand for a table that is always cached.
func (w Work) Load(bytes int64) Work { return w.add(load, load).miss(1, bytes) }

// missPenalty is the cycles that a miss of each level of cache adds, with many misses in flight.
var missPenalty = [3]float64{1.3, 1.8, 6}

// miss adds the expected misses of reading that many cache lines from a table of that many bytes.
func (w Work) miss(lines float64, bytes int64) Work {
	// Each doubling of a table costs a little, so that the smaller wins where the caches see no difference.
	const perDoubling = 1.0 / 80
	w.misses += perDoubling * float64(bits.Len64(uint64(bytes)))
	for level := range missPenalty {
		if cached := w.machine.usableCache(level); float64(bytes) > cached {
			w.misses += lines * missPenalty[level] * (1 - cached/float64(bytes))
		}
	}
	return w
}

// Node adds counting the keys of a node of that many bytes, which is aligned to its size, in a table of tableBytes.
func (w Work) Node(bytes int, tableBytes int64) Work {
	const (
		sumLanes   = 2.5  // A kernel broadcasts the query, and adds up the lanes of the result.
		compareRow = 0.75 // It loads and compares up to 256 bits at a time.
		sideBySide = 4    // Go compares this many keys at once, and first takes levels of a tree to choose them.
	)
	keys, rows := bytes/w.machine.KeyBytes, bytes/min(max(w.machine.VectorBytes, 16), 32)
	inGo := goCompare*float64(min(keys, sideBySide)) + goLevel*float64(bits.Len(uint((keys-1)/sideBySide)))
	return w.add(sumLanes+compareRow*float64(rows), inGo).miss(1, tableBytes)
}

// Window is Node for keys that can start anywhere, and so often span two cache lines.
func (w Work) Window(bytes int, tableBytes int64) Work {
	return w.Node(bytes, 0).miss(1+float64(bytes)/mem.CacheLine/2, tableBytes)
}

// Fingerprints adds counting the fingerprints of one cell, in a table of that many bytes.
func (w Work) Fingerprints(tableBytes int64) Work {
	const inKernel, inGo = 2.8, 8 // fitted cycles, for about 10 and 20 instructions
	return w.add(inKernel, inGo).miss(1, tableBytes)
}

// Bisect adds a binary search that a share of the queries fall back on, among keys that take keyBytes in all.
// Go takes goLevels. A kernel takes kernelLevels, which are fewer because it finishes with a window.
// Both are means over all queries, and not only over that share.
func (w Work) Bisect(share, kernelLevels, goLevels float64, keyBytes int64) Work {
	const setUp, kernelLevel = 28, 5 // These fitted cycles are for one query at a time. The set-up lists it and finds its range.
	return w.add(setUp*share+kernelLevel*kernelLevels, setUp*share+goLevel*goLevels).Branch(share).miss(share+kernelLevels, keyBytes)
}
