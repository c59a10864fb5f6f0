//go:build !darwin

package host

func darwinRelease() (release string, isDarwin bool) { return "", false }
