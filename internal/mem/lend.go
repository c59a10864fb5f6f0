package mem

import "unsafe"

// Lend returns x, a pointer or a slice, as an argument for a call through an interface. It is the runtime's own noescape.
// Whatever gets a lent value may pass it on to other calls, but must not store it.
//
// The compiler must assume that a method of an interface keeps its arguments. So it would move a caller's arrays to the
// heap on their way to a core. It does not follow a pointer through an integer, and so Lend leaves them on
// the stack. That makes a batch of 8 in local arrays twice as quick, and keeps every batch free of allocations.
//
// A stack that moves would not update the integer either, so Lend must call nothing while it holds one. The two
// directives keep -race and -asan from adding calls.
//
//go:nocheckptr
//go:norace
func Lend[E any](x E) E {
	address := uintptr(unsafe.Pointer(&x))
	return **(**E)(unsafe.Pointer(&address))
}
