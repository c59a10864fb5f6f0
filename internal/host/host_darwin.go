package host

import "syscall"

func darwinRelease() (release string, isDarwin bool) {
	release, _ = syscall.Sysctl("kern.osrelease") // an unknown release counts as an old one
	return release, true
}
