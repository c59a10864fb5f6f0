package fbs

import "unsafe"

const cacheLine = 64

// An item is what a table holds: a number, or a struct of numbers.
type item interface{ comparable }

// allocate returns a zeroed table of n items that starts on a cache line.
func allocate[E item](n int) []E {
	size := unsafe.Sizeof(*new(E))
	s := allocateExact[E](n + cacheLine/int(size))
	skip := int(-uintptr(unsafe.Pointer(&s[0])) % cacheLine / size)
	return s[skip : skip+n : skip+n]
}

// tableBytes returns what allocate takes for n items, at most.
func tableBytes[E item](n int64) int64 { return n*int64(unsafe.Sizeof(*new(E))) + cacheLine }

// allocateExact returns a zeroed table of n items, with no room for alignment.
func allocateExact[E item](n int) []E {
	s := make([]E, n)
	adviseHugePages(bytesOf(s))
	return s
}

func bytesOf[E item](s []E) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(s[0])))
}

// borrow returns s, hidden from escape analysis. Passing a caller's slice to a func value would
// otherwise move its array to the heap. Whoever gets the result must not keep it.
// The directives rule out a call, and so a move of the stack, while the pointer is hidden.
//
//go:nosplit
//go:nocheckptr
func borrow[E item](s []E) []E {
	header := *(*[3]uintptr)(unsafe.Pointer(&s))
	return *(*[]E)(unsafe.Pointer(&header))
}
