package fbs

import (
	"cmp"
	"fmt"
	"os"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/klauspost/cpuid/v2"

	"github.com/fbs/fbs/internal/enum"
)

// An ISA is an instruction set for batches. Within an architecture, each includes those before it.
type ISA int

// The instruction sets.
const (
	Portable ISA = iota // plain Go
	SSE                 // amd64 with SSE4.2 and POPCNT
	AVX2                // amd64 with AVX2 and FMA
	AVX512              // amd64 with AVX-512 F, DQ, BW and VL
	NEON                // arm64
)

var isaNames = enum.Names{Kind: "ISA", Unknown: ErrUnsupported, List: []string{"Portable", "SSE", "AVX2", "AVX512", "NEON"}}

// ISAs returns the instruction sets that this build and CPU can run and that FBS_ISA allows,
// from Portable up.
func ISAs() []ISA {
	allowed, _ := allowedISAs()
	return slices.Clone(allowed)
}

// String returns the name of the constant.
func (isa ISA) String() string { return isaNames.Format(int(isa)) }

// MarshalText returns the name of the constant.
func (isa ISA) MarshalText() ([]byte, error) { return isaNames.Marshal(int(isa)) }

// UnmarshalText accepts the name of a constant in any letter case.
func (isa *ISA) UnmarshalText(text []byte) error { return isaNames.Parse((*int)(isa), string(text)) }

func (isa ISA) vectorBytes() int { return [...]int{SSE: 16, AVX2: 32, AVX512: 64, NEON: 16}[isa] }

// cpuISAs are the instruction sets that this build can run on this CPU. cpuid reports only what the operating system enables.
var cpuISAs = func() []ISA {
	switch has := cpuid.CPU.Supports; {
	case hasKernels && runtime.GOARCH == "arm64": // Go itself needs NEON there.
		return []ISA{Portable, NEON}
	case !hasKernels || !has(cpuid.SSSE3, cpuid.SSE4, cpuid.SSE42, cpuid.POPCNT):
		return enum.UpTo(Portable)
	case !has(cpuid.AVX, cpuid.AVX2, cpuid.FMA3):
		return enum.UpTo(SSE)
	case !has(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512BW, cpuid.AVX512VL):
		return enum.UpTo(AVX2)
	}
	return enum.UpTo(AVX512)
}()

// darwinKeepsMasks reports whether a Darwin release, such as "21.3.0", restores the AVX-512 mask registers after
// the signals that Go's runtime sends. Up to 21.2, which is macOS 12.1, it does not: see golang/go#49233.
func darwinKeepsMasks(release string) bool {
	var major, minor int
	_, err := fmt.Sscanf(release, "%d.%d", &major, &minor)
	return err == nil && (major > 21 || major == 21 && minor >= 3)
}

// allowedISAs returns cpuISAs up to the cap that FBS_ISA sets. If that names no ISA, it returns only Portable, and an error.
// A cap that is not among cpuISAs is above this CPU or meant for another architecture, and changes nothing.
func allowedISAs() (isas []ISA, err error) {
	isas = cpuISAs
	if name := os.Getenv("FBS_ISA"); name != "" {
		var limit int
		if err = isaNames.Parse(&limit, name); err != nil {
			isas, err = isas[:1], fmt.Errorf("%w (from FBS_ISA)", err)
		} else if at := slices.Index(isas, ISA(limit)); at >= 0 {
			isas = isas[:at+1]
		}
	}
	if n := int32(len(isas)); lastAllowed.Load() != n { // A store would take the cache line from every core that searches.
		lastAllowed.Store(n)
	}
	return isas, err
}

// lastAllowed is how many of cpuISAs allowedISAs last returned, or 0 before its first call.
var lastAllowed atomic.Int32

// lastBestISA returns the best instruction set that FBS_ISA allowed when it was last read. A search must not read it again,
// since that takes a lock on Unix, and allocates on Windows.
func lastBestISA() ISA {
	if lastAllowed.Load() == 0 {
		_, _ = allowedISAs() // A wrong FBS_ISA leaves only Portable. It is for New to report that.
	}
	return cpuISAs[lastAllowed.Load()-1]
}

// cpuCaches holds the bytes of the three levels of data cache, or common sizes where the CPU does not say.
var cpuCaches = [3]float64{
	sizeOr(cpuid.CPU.Cache.L1D, 32<<10), sizeOr(cpuid.CPU.Cache.L2, 512<<10), sizeOr(cpuid.CPU.Cache.L3, 8<<20),
}

func sizeOr(reported, usual int) float64 { return float64(cmp.Or(max(reported, 0), usual)) }
