package fbs

import (
	"slices"
	"syscall"
)

func init() {
	release, _ := syscall.Sysctl("kern.osrelease") // An unknown release counts as an old one.
	if at := slices.Index(cpuISAs, AVX512); at >= 0 && !darwinKeepsMasks(release) {
		cpuISAs = cpuISAs[:at]
	}
}
