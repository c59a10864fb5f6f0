package cost

import "math/bits"

// A Machine is what a search runs on.
type Machine struct {
	VectorBytes int // 0 if there are no kernels
	KeyBytes    int
	NEON        bool       // tells NEON from SSE, whose vectors are as wide
	Caches      [3]float64 // the bytes of each level of data cache

	// Frugal says that the machine holds many small indexes, so that planning must be quick and their tables tiny.
	Frugal bool
	// OnKeysShare is how many of the queries are expected to equal a key, where that slows a search. Mostly it is 0.
	OnKeysShare float64
}

// Lanes returns how many queries a vector holds.
func (m *Machine) Lanes() int { return max(m.VectorBytes>>bits.TrailingZeros(uint(m.KeyBytes)), 1) }

func (m *Machine) isSSE() bool { return m.VectorBytes == 16 && !m.NEON }

// cacheShare is how much of each level of cache a table gets. Queries and answers only stream through the first level.
// The program's other data lives in the second, and other cores use the third.
var cacheShare = [3]float64{0.9, 0.6, 0.2}

func (m *Machine) usableCache(level int) float64 { return cacheShare[level] * m.Caches[level] }

// UsableL2 returns how many bytes of a table stay in the second-level cache.
func (m *Machine) UsableL2() float64 { return m.usableCache(1) }

// OutgrowsL2 reports whether a table of that many bytes often misses the second-level cache.
func (m *Machine) OutgrowsL2(bytes int64) bool { return float64(bytes) > m.UsableL2() }

// FarOutgrowsL2 reports whether three reads in four miss that cache, which is when prefetching starts to pay.
func (m *Machine) FarOutgrowsL2(bytes int64) bool { return float64(bytes) > 4*m.Caches[1] }
