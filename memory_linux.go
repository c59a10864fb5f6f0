package fbs

import (
	"syscall"
	"unsafe"
)

const hugePage = 2 << 20

// adviseHugePages asks for huge pages under a large table, whose random reads would otherwise miss the TLB.
// The advice covers no memory but the table's own.
func adviseHugePages(table []byte) {
	if len(table) < 2*hugePage {
		return
	}
	table = table[-uintptr(unsafe.Pointer(&table[0]))%hugePage:]
	_ = syscall.Madvise(table[:len(table)&^(hugePage-1)], syscall.MADV_HUGEPAGE) // refusal costs only speed
}
