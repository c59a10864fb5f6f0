package mem

// This file is the one home of the copies and clears whose length grows with the input.
//
// The runtime cannot preempt a goroutine within copy, clear or a growing append. While one of those runs, a stop of the world
// has to wait, and so does every goroutine that it has stopped already. The functions here work in short pieces instead.

// PieceBytes is the size of a piece. It takes a fraction of a millisecond even if every page faults, and is still enough
// to copy at full speed.
const PieceBytes = 128 << 10

// piece returns how many items make a piece.
func piece[E any]() int { return max(PieceBytes/max(int(SizeOf[E]()), 1), 1) }

// copyPiece and clearPiece start with the check of the stack that a function which calls another has. That check is where
// the runtime preempts a goroutine. A loop around copy alone has none, and a signal hardly ever lands outside the copy.

//go:noinline
func copyPiece[E any](dst, src []E) { copy(dst, src) }

//go:noinline
func clearPiece[E any](s []E) { clear(s) }

// Copy is the built-in copy, for a dst that is no shorter than src. The two may overlap.
func Copy[E any](dst, src []E) {
	backward := Overtakes(Untype(dst[:len(src)]), Untype(src))
	for len(src) > 0 {
		n := min(piece[E](), len(src))
		if rest := len(src) - n; backward {
			copyPiece(dst[rest:], src[rest:])
			src = src[:rest]
		} else {
			copyPiece(dst, src[:n])
			dst, src = dst[n:], src[n:]
		}
	}
}

// Clear is the built-in clear.
func Clear[E any](s []E) {
	for len(s) > 0 {
		n := min(piece[E](), len(s))
		clearPiece(s[:n])
		s = s[n:]
	}
}

// Fill sets each item of s to x, and returns s.
func Fill[E any](s []E, x E) []E {
	for i := range s {
		s[i] = x
	}
	return s
}

// FillAhead sets s[from:to] to x, for a caller that fills s from its start to its end. It may also set up to eight more items.
// Storing eight at a time mostly takes one turn of its loop, which the CPU then predicts.
func FillAhead[E Item](s []E, from, to int, x E) {
	for ; from+8 <= len(s); from += 8 {
		e := (*[8]E)(s[from : from+8])
		e[0], e[1], e[2], e[3], e[4], e[5], e[6], e[7] = x, x, x, x, x, x, x, x
		if from+8 >= to {
			return
		}
	}
	for ; from < to; from++ {
		s[from] = x
	}
}

// Clone returns a copy of s, with no spare capacity.
func Clone[E any](s []E) []E {
	clone := make([]E, len(s))
	Copy(clone, s)
	return clone
}
