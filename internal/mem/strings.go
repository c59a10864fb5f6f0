package mem

import (
	"bytes"
	"unsafe"
)

// A String is a string or a slice of bytes.
type String interface{ ~string | ~[]byte }

// CopyString is [Copy] from a string.
func CopyString(dst []byte, s string) { Copy(dst, viewBytes(s)) }

// Own returns s as an S through which nobody can change s.
func Own[S String](s string) S {
	if isString := unsafe.Sizeof(*new(S)) == unsafe.Sizeof(s); isString {
		return S(s)
	}
	own := make([]byte, len(s))
	CopyString(own, s)
	return S(own)
}

// Compare is strings.Compare, but the runtime can preempt it, as it can [Copy]. And a and b do not escape to the heap,
// as they do in strings.Compare.
func Compare(a, b string) int {
	for len(a) > PieceBytes && len(b) > PieceBytes {
		if order := comparePiece(a, b); order != 0 {
			return order
		}
		a, b = a[PieceBytes:], b[PieceBytes:]
	}
	return bytes.Compare(viewBytes(a), viewBytes(b))
}

//go:noinline
func comparePiece(a, b string) int {
	return bytes.Compare(viewBytes(a[:PieceBytes]), viewBytes(b[:PieceBytes]))
}
