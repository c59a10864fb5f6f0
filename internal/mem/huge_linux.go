package mem

import (
	"bytes"
	"io/fs"
	"os"
	"sync"
	"syscall"
	"unsafe"
)

const (
	hugePage     = 2 << 20
	madvCollapse = 25 // MADV_COLLAPSE, from Linux 6.1 on
)

var hugePagesAllowed = sync.OnceValue(func() bool { return allowsHugePages(os.DirFS("/sys/kernel/mm/transparent_hugepage")) })

// allowsHugePages honours the system's settings, which MADV_COLLAPSE itself does not. It would use huge pages
// that are not enabled, and would stall to compact memory for them where defrag forbids that, as "never" and "defer" do.
func allowsHugePages(settings fs.FS) bool {
	for _, name := range []string{"enabled", "defrag"} {
		setting, err := fs.ReadFile(settings, name)
		if err != nil || bytes.Contains(setting, []byte("[never]")) || bytes.Contains(setting, []byte("[defer]")) {
			return false
		}
	}
	ofThisSize, _ := fs.ReadFile(settings, "hugepages-2048kB/enabled") // Linux has had a setting for each size since 6.8.
	return !bytes.Contains(ofThisSize, []byte("[never]"))
}

// useHugePages moves a large, still zeroed table to huge pages, since its random reads would miss the TLB.
// MADV_COLLAPSE acts once. MADV_HUGEPAGE would outlive the table, and bloat whatever Go put there next.
func useHugePages(table []byte) {
	if len(table) < 2*hugePage || !hugePagesAllowed() { // A smaller table may contain no aligned huge page.
		return
	}
	table = table[-uintptr(unsafe.Pointer(&table[0]))%hugePage:]
	table = table[:len(table)&^(hugePage-1)]
	for at := 0; at < len(table); at += hugePage {
		table[at] = 0 // Linux refuses a range that has no page at all.
	}
	_ = syscall.Madvise(table, madvCollapse) // A refusal costs only speed.
}
