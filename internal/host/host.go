// Package host knows the faults of operating systems that cpuid does not check for.
package host

import "fmt"

// darwinKeepsMasks reports whether a Darwin release, such as "21.3.0", restores the AVX-512 mask registers
// after a signal. Up to 21.2, which is macOS 12.1, it does not: see golang/go#49233.
func darwinKeepsMasks(release string) bool {
	var major, minor int
	_, err := fmt.Sscanf(release, "%d.%d", &major, &minor)
	return err == nil && (major > 21 || major == 21 && minor >= 3)
}

// SafeForAVX512 reports whether AVX-512 code survives the signals that Go's runtime sends.
func SafeForAVX512() bool {
	release, isDarwin := darwinRelease()
	return !isDarwin || darwinKeepsMasks(release)
}
