// Package compare tests and benchmarks fbs against gonum.
// It is a module of its own, so that users of fbs do not depend on gonum.
package compare
