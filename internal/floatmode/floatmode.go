//go:build amd64 || arm64

// Package floatmode lets tests change the mode of floating-point arithmetic, as a C library in the same process can.
package floatmode

import "runtime"

func get() uint64
func set(mode uint64)

// Flushing runs f on a thread with subnormals off, and reports whether f left them so.
func Flushing(f func()) (kept bool) {
	flush := uint64(0x8040) // FTZ and DAZ in MXCSR
	if runtime.GOARCH == "arm64" {
		flush = 1 << 24 // FZ in FPCR
	}
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer set(get())
	set(get() | flush)
	f()
	return get()&flush == flush
}

// TrappingDivision runs f on a thread in which dividing a float by zero panics. Few arm64 CPUs can trap, so there f just runs.
func TrappingDivision(f func()) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	defer set(get())
	if runtime.GOARCH == "amd64" {
		const raised, masked = 0x4, 0x200 // ZE and ZM in MXCSR
		set(get() &^ (raised | masked))
	}
	f()
}
