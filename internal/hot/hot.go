// Package hot holds the idioms that make Go compile a search into straight-line code.
//
// Generic code is compiled in the package that instantiates it, which is the user's. There, the compiler
// may not inline a plain function from a package that the user does not import, not even math.Float64bits.
// So code that runs for each query calls only generic functions and compiler intrinsics.
//
// Within generic code, an inlined function that passes T on to another leaves a load and a nil check of its
// dictionary behind. So the small parts of a search pass T no further, and take a float's bits instead.
package hot

import "math/bits"

// A Number is an answer, a count or a position.
type Number interface {
	~int | ~int32 | ~int64 | ~uint64
}

// Inline returns f(). A function whose whole body is Inline(func() ...) is inlined into its callers although
// it is over the compiler's usual budget, which a function literal that is called once may exceed tenfold.
// No closure is left in the machine code. A compiler that declines loses only speed.
func Inline[R Number](f func() R) R { return f() }

// InlinePart is Inline for a function that is called within Inline. The compiler would take the same
// function twice for a recursion.
func InlinePart[R Number](f func() R) R { return f() }

// InlineLeaf is Inline for a function that is called within InlinePart.
func InlineLeaf[R Number](f func() R) R { return f() }

// InlineAround is Inline for a function that has no result, and may call one that uses Inline.
func InlineAround[F ~func()](f F) { f() }

// Bit returns 1 for true and 0 for false, as a flag read and not a branch.
func Bit[N Number](b bool) N {
	if b {
		return 1
	}
	return 0
}

// Offset returns clamp(x, low, high) - low, without a branch. The compiler keeps min and max as branches
// where their result leads to a load, but it does not look through bits.Sub64.
func Offset[N ~int64](x, low, high N) uint64 {
	offset, _ := bits.Sub64(uint64(min(max(x, low), high)), uint64(low), 0)
	return offset
}
