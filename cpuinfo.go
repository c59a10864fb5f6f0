package fbs

import (
	"fmt"
	"os"

	"github.com/klauspost/cpuid/v2"
)

// An ISA is an instruction set for batches. Each includes those before it.
type ISA int

// The instruction sets.
const (
	Portable ISA = iota // plain Go
	SSE                 // SSE4.2 and POPCNT
	AVX2                // AVX2 and FMA
	AVX512              // AVX-512 F, DQ, BW and VL
)

var isaNames = names{"ISA", []string{"Portable", "SSE", "AVX2", "AVX512"}}

// ISAs returns the instruction sets that this build and CPU can run and that FBS_ISA allows,
// from Portable up.
func ISAs() []ISA {
	best, _ := bestISA()
	return upTo(best)
}

// String returns the name of the constant.
func (isa ISA) String() string { return isaNames.format(int(isa)) }

// MarshalText returns the name of the constant.
func (isa ISA) MarshalText() ([]byte, error) { return isaNames.marshal(int(isa)) }

// UnmarshalText accepts the name of a constant in any letter case.
func (isa *ISA) UnmarshalText(text []byte) error { return isaNames.parse((*int)(isa), string(text)) }

func (isa ISA) vectorBytes() int { return [...]int{Portable: 0, SSE: 16, AVX2: 32, AVX512: 64}[isa] }

// cpuISA is the best that this build can run here. cpuid reports only what the operating system enables.
var cpuISA = func() ISA {
	switch has := cpuid.CPU.Supports; {
	case !hasKernels || !has(cpuid.SSSE3, cpuid.SSE4, cpuid.SSE42, cpuid.POPCNT):
		return Portable
	case !has(cpuid.AVX, cpuid.AVX2, cpuid.FMA3):
		return SSE
	case !has(cpuid.AVX512F, cpuid.AVX512DQ, cpuid.AVX512BW, cpuid.AVX512VL):
		return AVX2
	}
	return AVX512
}()

// bestISA returns cpuISA under the cap of FBS_ISA, or Portable and an error if that is no ISA.
func bestISA() (ISA, error) {
	limit := int(cpuISA)
	if name := os.Getenv("FBS_ISA"); name != "" {
		if err := isaNames.parse(&limit, name); err != nil {
			return Portable, fmt.Errorf("%w (from FBS_ISA)", err)
		}
	}
	return min(ISA(limit), cpuISA), nil
}

// cpuCaches holds the bytes of the three levels of data cache, or common sizes where the CPU does not say.
var cpuCaches = [3]float64{
	sizeOr(cpuid.CPU.Cache.L1D, 32<<10), sizeOr(cpuid.CPU.Cache.L2, 512<<10), sizeOr(cpuid.CPU.Cache.L3, 8<<20),
}

func sizeOr(reported, usual int) float64 {
	if reported > 0 {
		return float64(reported)
	}
	return float64(usual)
}
