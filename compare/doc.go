// Package compare tests and benchmarks fbs against gonum and Prometheus's client.
// It is a module of its own, so that users of fbs depend on neither.
package compare
