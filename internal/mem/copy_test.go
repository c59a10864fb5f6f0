package mem

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func counting(n int) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

func TestCopyIsTheBuiltIn(t *testing.T) {
	one := piece[int32]()
	for _, n := range []int{0, 1, one, 2*one + 5} {
		for _, shift := range []int{-one - 1, -1, 0, 1, one + 1} {
			got, want, from := counting(5*one), counting(5*one), one+1
			Copy(got[from+shift:], got[from:from+n])
			copy(want[from+shift:], want[from:from+n])
			require.True(t, slices.Equal(want, got), "%d items moved by %d", n, shift)
			Clear(got[1 : 1+n])
			clear(want[1 : 1+n])
			require.True(t, slices.Equal(want, got), "%d items cleared", n)
		}
	}
	assert.Len(t, Clone(make([]struct{}, 7)), 7)
	assert.Equal(t, byte(9), Clone([][PieceBytes + 1]byte{{}, {9}})[1][0])
}

// halfDone reports whether a copy or a clear has reached one end of s and not the other. Its goroutine is not running.
//
//go:norace
func halfDone(s []byte) bool { return s[0] != s[len(s)-1] }

// With one processor, the test runs only when the runtime has preempted the worker. It counts how often that happened
// in the middle of a call. The built-ins, and a plain loop of them over pieces, give next to no such turns.
func TestLongCallsCanBePreempted(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	const size, turns = 256 * PieceBytes, 20
	source, s := make([]byte, size), make([]byte, size)
	for name, call := range map[string]func(){"Copy": func() { Copy(s, source) }, "Clear": func() { Clear(s) }} {
		var stop atomic.Bool
		stopped := make(chan bool)
		go func() {
			for !stop.Load() {
				s[0], s[size-1] = 1, 1
				call()
			}
			close(stopped)
		}()
		midway := 0
		for range turns {
			if runtime.Gosched(); halfDone(s) {
				midway++
			}
		}
		stop.Store(true)
		<-stopped
		assert.Greater(t, midway, turns/2, name)
	}
}

func TestPile(t *testing.T) {
	var p Pile[int32]
	assert.Empty(t, p.Table())
	first := &p.Extend(1)[0]
	for n := 0; p.Len() < 100_000; n = (n*7 + 1) % 900 {
		from := p.Len()
		for i, items := 0, p.Extend(n); i < n; i++ {
			items[i] = int32(from + i)
		}
		p.Add(int32(p.Len()))
	}
	want := counting(p.Len())
	*first, want[0] = -1, -1
	assert.True(t, slices.Equal(want, p.Table()))
	assert.True(t, slices.Equal(want, slices.Collect(p.All)))
}

func TestPileServesAsAQueue(t *testing.T) {
	var p Pile[int32]
	var seen []int32
	p.Add(0)
	for parent := range p.All { // This walks a binary tree level by level.
		if seen = append(seen, parent); parent < 5000 {
			p.Add(2*parent + 1)
			p.Add(2*parent + 2)
		}
	}
	assert.True(t, slices.Equal(counting(10_001), seen))
}
