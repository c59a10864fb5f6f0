package mem

import "unsafe"

// extent returns the address of s and its length in bytes.
func extent[E any](s []E) (start, bytes uintptr) {
	return uintptr(unsafe.Pointer(unsafe.SliceData(s))), uintptr(len(s)) * unsafe.Sizeof(s[0])
}

// Overlap reports whether a and b share any memory.
func Overlap[A, B any](a []A, b []B) bool {
	// This does without extent so that it is small enough to be inlined, which a short batch feels.
	distance := uintptr(unsafe.Pointer(unsafe.SliceData(a))) - uintptr(unsafe.Pointer(unsafe.SliceData(b)))
	aStartsInB, bStartsInA := distance < uintptr(len(b))*unsafe.Sizeof(b[0]), -distance < uintptr(len(a))*unsafe.Sizeof(a[0])
	return aStartsInB && len(a) > 0 || bStartsInA && len(b) > 0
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

// CheckOverlap panics, in the name of that call, if dst [Overtakes] the inputs. Any other overlap is allowed.
func CheckOverlap[D, S any](call string, dst []D, inputs []S) {
	if Overtakes(dst, inputs) {
		panic(call + " got a dst that would overlap and overwrite inputs before they are read")
	}
}
