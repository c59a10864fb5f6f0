package lockstep

// This file has the part of sync/atomic that package hist uses. Each operation is plain, and ends a step.

// after ends a step, and returns the result of the operation in it.
func after[V comparable](result V) V {
	step()
	return result
}

func swap[V comparable](p *V, v V) (old V) {
	old, *p = *p, v
	return after(old)
}

func compareAndSwap[V comparable](p *V, old, v V) bool {
	swapped := *p == old
	if swapped {
		*p = v
	}
	return after(swapped)
}

func add[N uint32 | uint64](p *N, n N) N {
	*p += n
	return after(*p)
}

// LoadUint32 stands in for that of sync/atomic.
func LoadUint32(p *uint32) uint32 { return after(*p) }

// StoreUint32 stands in for that of sync/atomic.
func StoreUint32(p *uint32, v uint32) { swap(p, v) }

// AddUint32 stands in for that of sync/atomic.
func AddUint32(p *uint32, n uint32) uint32 { return add(p, n) }

// CompareAndSwapUint32 stands in for that of sync/atomic.
func CompareAndSwapUint32(p *uint32, old, v uint32) bool { return compareAndSwap(p, old, v) }

// A Word has the methods that all the atomic types share.
type Word[V comparable] struct{ value V }

// Load stands in for that of sync/atomic.
func (w *Word[V]) Load() V { return after(w.value) }

// Store stands in for that of sync/atomic.
func (w *Word[V]) Store(v V) { swap(&w.value, v) }

// Swap stands in for that of sync/atomic.
func (w *Word[V]) Swap(v V) V { return swap(&w.value, v) }

// CompareAndSwap stands in for that of sync/atomic.
func (w *Word[V]) CompareAndSwap(old, v V) bool { return compareAndSwap(&w.value, old, v) }

type (
	// Bool stands in for that of sync/atomic.
	Bool = Word[bool]
	// Int32 stands in for that of sync/atomic.
	Int32 = Word[int32]
	// Uint32 stands in for that of sync/atomic.
	Uint32 = Word[uint32]
	// Uint64 stands in for that of sync/atomic.
	Uint64 struct{ Word[uint64] }
	// Pointer stands in for that of sync/atomic.
	Pointer[E any] struct{ Word[*E] }
)

// Add stands in for that of sync/atomic.
func (u *Uint64) Add(n uint64) uint64 { return add(&u.value, n) }
