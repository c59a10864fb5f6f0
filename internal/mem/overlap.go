package mem

import "unsafe"

// extent returns the address of s and its length in bytes.
func extent[E any](s []E) (start, bytes uintptr) {
	return uintptr(unsafe.Pointer(unsafe.SliceData(s))), uintptr(len(s)) * unsafe.Sizeof(s[0])
}

// Overlap reports whether a and b share any memory.
func Overlap[A, B any](a []A, b []B) bool {
	aStart, aBytes := extent(a)
	bStart, bBytes := extent(b)
	return aStart-bStart < bBytes && aBytes > 0 || bStart-aStart < aBytes && bBytes > 0
}

// Same reports whether a and b are the very same memory.
func Same[A, B any](a []A, b []B) bool {
	aStart, aBytes := extent(a)
	bStart, bBytes := extent(b)
	return aStart == bStart && aBytes == bBytes
}

// Overtakes reports whether storing a batch's results in dst, in order, could overwrite an input that is still to be
// read. That is so if the two overlap, and dst either starts later or has wider items.
func Overtakes[D, S any](dst []D, inputs []S) bool {
	dstStart, _ := extent(dst)
	inputsStart, _ := extent(inputs)
	return Overlap(dst, inputs) && (dstStart > inputsStart || unsafe.Sizeof(dst[0]) > unsafe.Sizeof(inputs[0]))
}

// InPlace reports whether a batch's results will replace inputs that it has read. It panics, in the name of that
// call, if they could replace others.
func InPlace[D, S any](call string, dst []D, inputs []S) bool {
	if !Overlap(dst, inputs) {
		return false
	}
	if Overtakes(dst, inputs) {
		panic(call + " got a dst that would overlap and overwrite inputs before they are read")
	}
	return true
}
