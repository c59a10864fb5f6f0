// Package mem places memory: tables on cache lines and huge pages, and a caller's slices where they already are.
package mem

import "unsafe"

// CacheLine is the bytes in a cache line on every CPU that has kernels, or a divisor of them.
const CacheLine = 64

// An Item is what a table holds: a number, or a struct of numbers.
type Item interface{ comparable }

// Aligned returns a zeroed table of n items that starts on a cache line.
func Aligned[E Item](n int) []E {
	size := unsafe.Sizeof(*new(E))
	s := Exact[E](n + CacheLine/int(size))
	skip := int(-uintptr(unsafe.Pointer(&s[0])) % CacheLine / size)
	return s[skip : skip+n : skip+n]
}

// AlignedBytes returns what Aligned takes for n items, at most.
func AlignedBytes[E Item](n int64) int64 { return n*SizeOf[E]() + CacheLine }

// Exact returns a zeroed table of n items, with no room for alignment.
func Exact[E Item](n int) []E {
	s := make([]E, n)
	useHugePages(Bytes(s))
	return s
}

// Clone returns a copy of s, as a table with room for that many more items.
func Clone[E Item](s []E, spare int) []E {
	table := Exact[E](len(s) + spare)[:len(s)]
	const piece = 1 << 16 // A copy cannot be preempted, so a long one would hold up the garbage collector.
	for from := 0; from < len(s); from += piece {
		copy(table[from:], s[from:min(from+piece, len(s))])
	}
	return table
}

// SizeOf returns the bytes in an item.
func SizeOf[E any]() int64 { return int64(unsafe.Sizeof(*new(E))) }

// Bytes returns the memory of s.
func Bytes[E Item](s []E) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(s[0])))
}

// Dwords returns the memory of s, whose items are made of 32-bit or 64-bit integers.
func Dwords[E Item](s []E) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(s))), len(Bytes(s))/4)
}

// Resize returns dst[:n], or a new slice if dst's capacity is less than n. Every batch call treats its dst so.
func Resize[E Item](dst []E, n int) []E {
	if cap(dst) < n {
		return make([]E, n)
	}
	return dst[:n]
}

// Lend returns p for a call that does not keep it. Go must assume that a method of an interface keeps its arguments,
// and would move them to the heap, in every caller. It does not follow a pointer through an integer.
//
// Nor would a move of the stack, so nothing may be called meanwhile: not even the checks that -race and -asan add.
//
//go:nocheckptr
//go:norace
func Lend[E any](p *E) *E {
	address := uintptr(unsafe.Pointer(p))
	return *(**E)(unsafe.Pointer(&address))
}

// LendSlice is Lend for a slice.
func LendSlice[E Item](s []E) []E { return unsafe.Slice(Lend(unsafe.SliceData(s)), len(s)) }
