package mem

import (
	"bytes"
	"os"
	"runtime"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
)

func TestAligned(t *testing.T) {
	for n := 1; n < 100; n++ {
		table := Aligned[uint16](n)
		assert.Len(t, Bytes(table), 2*n)
		assert.Zero(t, uintptr(unsafe.Pointer(&table[0]))%CacheLine)
	}
}

func TestNoLastingAdvice(t *testing.T) {
	advised := func() int {
		mappings, err := os.ReadFile("/proc/self/smaps")
		if err != nil {
			t.Skip(err)
		}
		return bytes.Count(mappings, []byte(" hg")) // the flag that MADV_HUGEPAGE sets
	}
	before, table := advised(), Exact[byte](16<<20)
	assert.Equal(t, before, advised())
	runtime.KeepAlive(table)
}
