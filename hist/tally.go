package hist

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/mem"
)

// A tally is what has been counted in each slot. It knows nothing of edges.
// Plain counts are kept apart from weights because integers add faster.
type tally struct {
	counts  []uint64
	weights []float64

	// nearlyFull says that some count may be 2^63 or more. While it is false, adding one needs no check for an overflow,
	// since 2^63 such additions would take centuries.
	nearlyFull bool
}

func newTally(slots int) tally {
	return tally{counts: make([]uint64, slots), weights: make([]float64, slots)}
}

func (t *tally) count(slot int) float64 { return float64(t.counts[slot]) + t.weights[slot] }

func (t *tally) countFromEnd(n int) float64 { return t.count(len(t.counts) - n) }

func (t *tally) reset() {
	mem.Clear(t.counts)
	mem.Clear(t.weights)
	t.nearlyFull = false
}

// add adds n to the count of a slot, which stays at the largest if it would overflow.
func (t *tally) add(slot int, n uint64) {
	t.counts[slot] = plus(t.counts[slot], n)
	t.nearlyFull = t.nearlyFull || t.counts[slot] > math.MaxInt64
}

// merge adds a tally of as many slots, or changes nothing.
func (t *tally) merge(other *tally) error {
	for slot, count := range t.counts {
		if count+other.counts[slot] < count {
			return errOverflow(count, other.counts[slot])
		}
	}
	for slot := range t.counts {
		t.addSlot(slot, other, slot)
	}
	return nil
}

func errOverflow(a, b uint64) error {
	return fmt.Errorf("counts of %d and %d overflow a uint64", a, b)
}

// addSlot adds the slot from of other to a slot of t.
func (t *tally) addSlot(slot int, other *tally, from int) {
	t.add(slot, other.counts[from])
	t.weights[slot] += other.weights[from]
}

// plus returns a + b, or the largest count if that would overflow.
func plus(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return sum | -carry
}
