package mem

import "unsafe"

// This file is the one home of viewing a slice as one of another type, or of none. No view is a copy.

// An Untyped is a slice without the type of its items. It takes a slice through code that is not generic.
type Untyped struct {
	data     unsafe.Pointer
	len, cap int
	Size     int // of an item, in bytes
}

// Untype returns s without its type.
func Untype[E any](s []E) Untyped {
	return Untyped{unsafe.Pointer(unsafe.SliceData(s)), len(s), cap(s), int(unsafe.Sizeof(s[0]))}
}

// Typed returns u as a slice again. E must be laid out as its items are, as time.Duration and int64 are.
func Typed[E any](u Untyped) []E { return unsafe.Slice((*E)(u.data), u.cap)[:u.len] }

// Len returns the number of items.
func (u Untyped) Len() int { return u.len }

// at returns the address of item i.
func (u Untyped) at(i int) unsafe.Pointer {
	if uint(i) >= uint(u.len) {
		panic("fbs: index out of range")
	}
	return unsafe.Add(u.data, i*u.Size)
}

// Block returns up to n items, from item i on.
func (u Untyped) Block(i, n int) Untyped { return Untyped{u.at(i), min(n, u.len-i), u.cap - i, u.Size} }

// StringAt returns item i of strings or byte slices, as [View] does.
func (u Untyped) StringAt(i int) string { return *(*string)(u.at(i)) }

// SliceAt returns item i of slices, whose own items have that many bytes.
func (u Untyped) SliceAt(i, itemBytes int) Untyped {
	s := *(*[]byte)(u.at(i))
	return Untyped{unsafe.Pointer(unsafe.SliceData(s)), len(s), cap(s), itemBytes}
}

// FloatAt returns item i of floats of either size.
func (u Untyped) FloatAt(i int) float64 {
	p := u.at(i)
	if u.Size == 4 {
		return float64(*(*float32)(p))
	}
	return *(*float64)(p)
}

// Bytes returns the memory of s, for a kernel to read or write.
func Bytes[E Item](s []E) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), len(s)*int(unsafe.Sizeof(s[0])))
}

// Dwords returns the memory of s in 32-bit pieces. The items of s must be made of 32-bit or 64-bit integers.
func Dwords[E Item](s []E) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(s))), len(Bytes(s))/4)
}

// View returns the bytes of s as a string. They must not change while it is in use.
// The header of a slice starts as that of a string does.
func View[S String](s S) string { return *(*string)(unsafe.Pointer(&s)) }

func viewBytes(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }
