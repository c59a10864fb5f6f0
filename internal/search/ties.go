package search

import "github.com/fbs/fbs/internal/hot"

// Ties applies the rules to edges that are no numbers, and so cannot have them built in.
//
// An index of such edges first finds the range of those that tie with a query, as far as it has looked. All edges before
// that range are below the query, and all after it are above. The functions here finish from there. Each takes the range,
// and a function that compares an edge in it with the query. They are generic only to be inlined: see package hot.
type Ties struct {
	raisedFrom, raisedTo int // the edges that the rules put in the interval on their left
	least, most          int // of the answers
}

// NewTies returns the Ties for n edges.
func NewTies(r Rules, n int) Ties {
	t := Ties{least: -1, most: n - 1}
	if t.raisedFrom, t.raisedTo = r.Raised(n); r.Clamp {
		t.least, t.most = 0, n-2
	}
	return t
}

// Answer returns the interval of a query, which has passed the edges below it and the equal ones that are not raised. Inlining it gains 1.2×.
func Answer[C ~func(edge int) int](t *Ties, from, to int, compare C) int {
	return hot.InlineLeaf(func() int {
		low, high := from, to
		for low < high {
			mid := int(uint(low+high) / 2)
			if order := compare(mid); order < 0 || order == 0 && !IsRaised(t, mid) {
				low = mid + 1
			} else {
				high = mid
			}
		}
		return Clamped(t, low)
	})
}

// IsRaised reports whether the rules put an edge in the interval on its left.
func IsRaised[N ~int](t *Ties, edge N) bool {
	return int(edge) < t.raisedTo && int(edge) >= t.raisedFrom
}

// Clamped returns the interval of a query that has passed count edges.
func Clamped[N ~int](t *Ties, count N) int { return min(max(int(count)-1, t.least), t.most) }

// Find returns the position of the last edge that equals the query, or -1 and false.
func Find[C ~func(edge int) int](from, to int, compare C) (i int, found bool) {
	if i = Answer(&Ties{least: -1, most: to}, from, to, compare); i < from || compare(i) != 0 {
		return -1, false
	}
	return i, true
}
