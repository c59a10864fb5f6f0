//go:build amd64 || arm64

// Package floatmode lets tests switch subnormals off, as a C library in the same process can.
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
