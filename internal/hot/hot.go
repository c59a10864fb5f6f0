// Package hot is the home of the idioms that make Go compile a search into straight-line code.
//
// A search takes a few nanoseconds, so a call or a mispredicted branch within it is a large part of its time.
// Each use of the Inline functions says what it gains. Those figures are ratios of speed with and without it, measured in
// a program that imports only fbs, on AMD Zen 2 or Zen 5 with Go 1.26.
//
// # Functions that are generic only to be inlined
//
// The front of an index and SearchSorted are generic in the user's type, and so are compiled in the user's package. The compiler has
// no body there for a plain function of a package that the user does not import, and so cannot inline it. It does have the body of
// every generic function. A few of their helpers therefore take a type parameter that they do not need. The cores are compiled in
// package fbs, which imports the package of every table, so their helpers are plain.
//
// # Tests of a type that are spelled out
//
// If an inlined generic function passes its type parameter on to another, the compiler leaves a load and a nil check behind,
// even where the other function is a constant. In the tightest loops that costs a tenth of the speed. So their innermost
// helpers write T(1)/2 != 0 in place of number.IsFloat[T](), and likewise for the other tests of a type.
package hot

// A Number is an answer, a count or a position.
type Number interface {
	~int | ~int64 | ~uint64
}

// Inline returns f(). A function whose whole body is a call of Inline is inlined into its callers even if it is over
// the compiler's usual budget, because a function literal that is called once may exceed that budget tenfold.
// No closure is left in the machine code. A compiler that declines to inline loses only speed.
func Inline[R Number](f func() R) R { return f() }

// InlinePart is Inline for a function that is used within another search. Uses that nest must each take a different
// one of these functions, because the compiler takes a second call of the same one for a recursion, and stops inlining.
func InlinePart[R Number](f func() R) R { return f() }

// InlineLeaf is Inline for a function that is used within InlinePart.
func InlineLeaf[R Number](f func() R) R { return f() }

// InlineVoid is Inline for a function without a result.
func InlineVoid[F ~func()](f F) { f() }
