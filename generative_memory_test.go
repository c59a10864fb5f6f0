package fbs

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/shapes"
)

// This file has the properties of memory that TestGenerated checks, and the cases that once broke them.

type described interface{ Info() Info }

// checkLimits checks that an algorithm which fits a limit fits every larger one. It bisects for a limit at which the
// algorithm starts to fit, since faults lie near there, and then tries others on both sides.
func checkLimits[I described](c *trial, fitted bool, copyBytes int, build func(limit int) (I, error)) {
	fits := func(limit int) bool {
		_, err := build(limit)
		return err == nil
	}
	if !fitted || copyBytes > 1<<16 { // Larger edges would take too long.
		return
	}
	refused, accepted := -1, c.limit
	for accepted-refused > 1 {
		if middle := (refused + accepted) / 2; fits(middle) {
			accepted = middle
		} else {
			refused = middle
		}
	}
	for range 4 {
		step := shapes.DrawSize(accepted, c.random)
		c.holds(fits(accepted+step), func() string { return fmt.Sprintf("it fits %d bytes and not %d", accepted, accepted+step) })
		c.holds(!fits(refused-step), func() string { return fmt.Sprintf("it fits %d bytes and not %d", refused-step, refused) })
	}
}

// heapNoise covers the header that Info.Bytes leaves out, and the small tables of a converted copy.
const heapNoise = 4 << 10

// mostAllocated returns what docs/building.md allows the build of an index to allocate.
func mostAllocated(info Info, floats bool) int {
	const planning = 32 << 10
	if floats && slices.Contains([]Algorithm{BinadeWindow, Fingerprint, Tree, Offset}, info.Algorithm) { // Binade was planned in vain.
		return info.Bytes*7/2 + planning
	}
	return info.Bytes*5/2 + planning
}

// checkHeap checks Info.Bytes against the live heap, and what building allocates against Info.Bytes.
func checkHeap[I described](c *trial, build func() (I, error)) {
	if testing.Short() { // as it is under the sanitizers, which allocate more
		return
	}
	// The runtime now and then allocates or frees something of its own, so a fault has to show several times in a row.
	var fault string
	for range 5 {
		var ix I
		before := liveBytes()
		total := allocated(func() { ix, _ = build() })
		live, info := liveBytes()-before, ix.Info()
		runtime.KeepAlive(build)
		rounding := min(info.Bytes/4, 64<<10) // Each table is rounded up to a class of sizes, or to a page.
		overcounted := 0
		if c.copyIsExtra { // A trie counts the most that rounding can add to the tables of its large nodes.
			overcounted = info.Bytes / 16
		}
		if live >= info.Bytes-overcounted-heapNoise && live <= info.Bytes+rounding+heapNoise && total <= mostAllocated(info, c.floats) {
			return
		}
		fault = fmt.Sprintf("Info.Bytes is %d, and %d bytes are live of %d allocated; %s", info.Bytes, live, total, info.Reason)
	}
	c.holds(false, func() string { return fault })
}

func TestRunsAndNarrowIntegersTakeNoExtraMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("builds large tables")
	}
	const n = 2_000_000
	bytes, words := make([]uint8, n), make([]uint16, n)
	for i := range n {
		bytes[i], words[i] = uint8(i/(n/250)), uint16(i/200)
	}
	for _, isa := range ISAs() {
		for _, build := range []func() (described, error){
			func() (described, error) { return NewInt(bytes, WithISA(isa)) },
			func() (described, error) { return NewInt(words, WithISA(isa)) },
			func() (described, error) {
				return NewFunc(bytes, func(x uint8) uint8 { return x }, cmp.Compare, WithISA(isa))
			},
		} {
			var ix described
			var err error
			total := allocated(func() { ix, err = build() })
			require.NoError(t, err)
			assert.Less(t, total, ix.Info().Bytes*5/4, ix.Info().Reason)
		}
	}
}

// Each group has an index of its own, whose words or whose table just pass one of the allocator's sizes.
func TestALimitBoundsTheLiveHeapOfStrings(t *testing.T) {
	if testing.Short() {
		t.Skip("builds large tables")
	}
	for _, group := range []int{256, 430, 690, 862, 1150, 4100, 5470} {
		keys := make([][]byte, 300_000)
		for i := range keys {
			keys[i] = binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint64(nil, uint64(i/group)<<40), uint16(i%group*11))
		}
		unlimited, err := NewString(keys)
		require.NoError(t, err)
		for _, limit := range []int{unlimited.Info().Bytes, unlimited.Info().Bytes * 9 / 10} {
			before := liveBytes()
			ix, err := NewString(keys, WithMemoryLimit(limit))
			require.NoError(t, err)
			live := liveBytes() - before
			assert.LessOrEqual(t, ix.Info().Bytes, limit, group)
			assert.LessOrEqual(t, live, ix.Info().Bytes+48<<10, "groups of %d: only a few long tables round up unseen", group)
			assert.GreaterOrEqual(t, live, ix.Info().Bytes*15/16, group)
			assert.Equal(t, len(keys)-1, ix.Search(keys[len(keys)-1]))
		}
	}
}
