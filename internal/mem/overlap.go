package mem

// Overlap reports whether a and b share any memory.
func Overlap(a, b Untyped) bool {
	distance := uintptr(a.data) - uintptr(b.data)
	aStartsInB, bStartsInA := distance < uintptr(b.len*b.Size), -distance < uintptr(a.len*a.Size)
	return aStartsInB && a.len > 0 || bStartsInA && b.len > 0
}

// Overtakes reports whether storing a batch's results in dst, in order, could overwrite an input that is still to be
// read. That is so if the two overlap, and dst either starts later or has wider items.
func Overtakes(dst, inputs Untyped) bool {
	return Overlap(dst, inputs) && (uintptr(dst.data) > uintptr(inputs.data) || dst.Size > inputs.Size)
}

// CheckOverlap panics, in the name of that call, if dst [Overtakes] the inputs. Any other overlap is allowed.
func CheckOverlap(call string, dst, inputs Untyped) {
	if Overtakes(dst, inputs) {
		panic(call + " got a dst that would overlap and overwrite inputs before they are read")
	}
}
