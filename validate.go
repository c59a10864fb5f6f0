package fbs

import (
	"fmt"
	"slices"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// maxEdges is half of what an int32 can count. That leaves tables the room for padding, and cells the top bits for marks.
const maxEdges = 1 << 30

// validate checks that edges are sorted numbers, and as many as the rules need. inOrder is a <= b.
func validate[T number.Any](edges []T, rules search.Rules, inOrder func(a, b T) bool) error {
	if len(edges) > 0 && len(edges) <= maxEdges {
		previous := edges[0]
		for i, x := range edges {
			if !(previous < x) && !inOrder(previous, x) { // The first test spares most edges the call.
				if at := slices.IndexFunc(edges, number.IsNaN); at >= 0 {
					return fmt.Errorf("%w: edges[%d] = NaN", ErrNaN, at)
				}
				return errUnsorted(edges, i, inOrder)
			}
			previous = x
		}
	}
	return validateCount(len(edges), rules)
}

func validateCount(n int, rules search.Rules) error {
	switch {
	case n == 0 && !rules.AllowEmpty:
		return fmt.Errorf("%w: got 0, need at least 1", ErrTooFewEdges)
	case n < 2 && (rules.ClosedEnds || rules.Clamp):
		return fmt.Errorf("%w: got %d, and WithClosedEnds and WithClamp need at least 2", ErrTooFewEdges, n)
	case n > maxEdges:
		return fmt.Errorf("%w: got %d, the limit is %d", ErrTooManyEdges, n, maxEdges)
	}
	return nil
}

// floatsInOrder is a <= b. It also compares their bits, for a thread that takes all subnormals for zero.
func floatsInOrder[T floats.Float](a, b T) bool { return a <= b && number.Order(a) <= number.Order(b) }

// errUnsorted explains edges that stop ascending at i. It cuts long values short.
func errUnsorted[E any](edges []E, i int, inOrder func(a, b E) bool) error {
	hint := "; they are descending, so reverse them"
	for j := 1; j < len(edges); j++ {
		if !inOrder(edges[j], edges[j-1]) {
			hint = ""
			break
		}
	}
	return fmt.Errorf("%w: edges[%d] = %.80s is below edges[%d] = %.80s%s", ErrUnsorted, i, fmt.Sprint(edges[i]), i-1, fmt.Sprint(edges[i-1]), hint)
}
