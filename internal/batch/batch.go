// Package batch holds the conventions that all batch calls share.
package batch

// Block is how many values Go code hands to SearchBatch at a time: enough to repay a call into C,
// and few enough for the values and their answers to stay in the first-level cache.
const Block = 1024

// Resize returns dst[:n], or a new slice if dst's capacity is less than n.
func Resize[E ~uint8 | ~int32 | ~float32 | ~float64](dst []E, n int) []E {
	if cap(dst) < n {
		return make([]E, n)
	}
	return dst[:n]
}
