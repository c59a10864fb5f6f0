package mem

import "unsafe"

// Lend returns p, for a call through an interface that does not keep it. It is the runtime's own noescape.
//
// The compiler must assume that a method of an interface keeps its arguments. So it would move a caller's arrays to the
// heap on their way to a table or a kernel. It does not follow a pointer through an integer, and so Lend leaves them on
// the stack. That makes a batch of 8 in local arrays twice as quick, and keeps every batch free of allocations.
//
// A stack that moves would not update the integer either, so Lend must call nothing while it holds one. The two
// directives keep -race and -asan from adding calls.
//
//go:nocheckptr
//go:norace
func Lend[E any](p *E) *E {
	address := uintptr(unsafe.Pointer(p))
	return *(**E)(unsafe.Pointer(&address))
}

// LendSlice is Lend for a slice. It must not use unsafe.Slice, whose check of the length is a call on 32-bit arm.
//
//go:nocheckptr
//go:norace
func LendSlice[E Item](s []E) []E { return *Lend(&s) }
