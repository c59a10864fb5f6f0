// Package mem allocates tables on cache lines and huge pages, copies them without holding up other goroutines,
// and looks after the slices that callers pass to a batch.
package mem

import (
	"slices"
	"unsafe"
)

// CacheLine is the bytes in a cache line on every CPU that has kernels, or a divisor of them.
const CacheLine = 64

// An Item is what a table holds: a number, or a small struct or array.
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

// Exact returns a zeroed table of n items that need not start on a cache line, and so takes no extra bytes.
func Exact[E Item](n int) []E {
	s := make([]E, n)
	useHugePages(Bytes(s))
	return s
}

// PageBytes is what Go's allocator rounds a large table up to. It rounds up a smaller one by less than a quarter.
const PageBytes = 8 << 10

// Allocated returns what Go's allocator takes for a table of that many bytes.
func Allocated(bytes int64) int64 {
	if bytes > 4*PageBytes {
		return (bytes + PageBytes - 1) / PageBytes * PageBytes
	}
	return int64(cap(slices.Grow([]byte(nil), int(bytes)))) // Only an allocation tells its class of sizes.
}

// SizeOf returns the bytes in an item.
func SizeOf[E any]() int64 { return int64(unsafe.Sizeof(*new(E))) }

// Reuse is Resize for scratch memory, which it keeps for the next call. The items are whatever the last user left.
func Reuse[E Item](scratch *[]E, n int) []E {
	*scratch = Resize(*scratch, n)
	return *scratch
}

// Resize returns dst[:n], or a new slice if dst's capacity is less than n. Every batch call treats its dst so.
func Resize[E Item](dst []E, n int) []E {
	if cap(dst) < n {
		return make([]E, n)
	}
	return dst[:n]
}
