package fbs

import (
	"fmt"
	"slices"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/number"
)

const maxEdges = 1 << 30

// validate checks edges against the options. inOrder is <=, which for floats must not depend on subnormals being on.
func validate[T number.Any](edges []T, c *config, inOrder func(a, b T) bool) error {
	switch n := len(edges); {
	case n == 0 && !c.rules.AllowEmpty:
		return fmt.Errorf("%w: got 0, need at least 1", ErrTooFewEdges)
	case n > maxEdges:
		return fmt.Errorf("%w: got %d, the limit is %d", ErrTooManyEdges, n, maxEdges)
	}
	var previous T
	if len(edges) > 0 {
		previous = edges[0]
	}
	for i, x := range edges {
		if !(previous < x) && !inOrder(previous, x) {
			return disorder(edges, i, inOrder)
		}
		previous = x
	}
	if len(edges) < 2 && (c.rules.ClosedEnds || c.rules.Clamp) {
		return fmt.Errorf("%w: got %d, and WithClosedEnds and WithClamp need at least 2", ErrTooFewEdges, len(edges))
	}
	return nil
}

func floatsInOrder[T floats.Float](a, b T) bool { return a <= b && number.Order(a) <= number.Order(b) }

// disorder explains edges that stop ascending at i.
func disorder[T number.Any](edges []T, i int, inOrder func(a, b T) bool) error {
	if at := slices.IndexFunc(edges, func(x T) bool { return !inOrder(x, x) }); at >= 0 {
		return fmt.Errorf("%w: edges[%d] = NaN", ErrNaN, at)
	}
	hint := "; they are descending, so reverse them"
	for j := 1; j < len(edges); j++ {
		if !inOrder(edges[j], edges[j-1]) {
			hint = ""
			break
		}
	}
	return fmt.Errorf("%w: edges[%d] = %v is below edges[%d] = %v%s", ErrUnsorted, i, edges[i], i-1, edges[i-1], hint)
}
