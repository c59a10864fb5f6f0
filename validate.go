package fbs

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/search"
)

// The errors of [New], [NewInt], [NewString] and [NewFunc] wrap one of these, and add positions and values.
var (
	ErrTooFewEdges  = errors.New("fbs: too few edges")        // none without AllowEmpty, or fewer than two where an option needs them
	ErrTooManyEdges = errors.New("fbs: too many edges")       // more than 2^30
	ErrNaN          = errors.New("fbs: an edge is NaN")       // ±Inf are fine
	ErrUnsorted     = errors.New("fbs: edges are not sorted") // or the prefix of NewFunc is not; repeats are fine
	ErrInfeasible   = errors.New("fbs: infeasible")           // the algorithm cannot index these edges within the memory limit
	ErrUnsupported  = errors.New("fbs: unsupported")          // no such algorithm, instruction set or kernel here, or a nil function
)

// maxEdges is half of what an int32 can count. That leaves tables the room for padding, and cells the top bits for marks.
const maxEdges = 1 << 30

// validate checks that the edges are sorted numbers, and as many as the rules need. Its errors show them as that type.
func validate[T number.Any](edges []T, key number.Type, rules search.Rules) error {
	if len(edges) > 0 && len(edges) <= maxEdges {
		inOrder := func(i, j int) bool { // It also compares their bits, for a thread that takes all subnormals for zero.
			return edges[i] <= edges[j] && number.Order(edges[i]) <= number.Order(edges[j])
		}
		previous := edges[0]
		for i, x := range edges {
			if !(previous < x) && !inOrder(max(i-1, 0), i) { // The first test is quicker, and settles most edges.
				if at := slices.IndexFunc(edges, number.IsNaN); at >= 0 {
					return fmt.Errorf("%w: edges[%d] = NaN", ErrNaN, at)
				}
				return errUnsorted(len(edges), i, inOrder, func(i int) any { return key.Convert(edges[i]) })
			}
			previous = x
		}
	}
	return validateCount(len(edges), rules)
}

// validateStrings is validate for strings and byte slices.
func validateStrings(edges mem.Untyped, rules search.Rules, edge func(i int) any) error {
	if err := validateCount(edges.Len(), rules); err != nil {
		return err
	}
	inOrder := func(i, j int) bool { return mem.Compare(edges.StringAt(i), edges.StringAt(j)) <= 0 }
	for i := 1; i < edges.Len(); i++ {
		if !inOrder(i-1, i) {
			return errUnsorted(edges.Len(), i, inOrder, edge)
		}
	}
	return nil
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

// errUnsorted explains n edges that stop ascending at i. Its functions take the positions of edges.
func errUnsorted(n, i int, inOrder func(i, j int) bool, edge func(i int) any) error {
	hint := "; they are descending, so reverse them"
	for j := 1; j < n; j++ {
		if !inOrder(j, j-1) {
			hint = ""
			break
		}
	}
	return fmt.Errorf("%w: edges[%d] = %s is below edges[%d] = %s%s", ErrUnsorted, i, formatKey(edge(i)), i-1, formatKey(edge(i-1)), hint)
}

// formatKey returns a key as an error shows it. Strings and byte slices are quoted, and a long key is cut short.
func formatKey(key any) string {
	const longest = 80
	_, describesItself := key.(fmt.Stringer)
	v, format := reflect.ValueOf(key), "%q"
	var text string
	switch {
	case !describesItself && v.Kind() == reflect.String:
		text = v.String()
	case !describesItself && v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Uint8:
		text = string(v.Bytes()[:min(v.Len(), longest+1)])
	default:
		text, format = fmt.Sprint(key), "%s"
	}
	if len(text) > longest {
		text, format = text[:longest], format+"..."
	}
	return fmt.Sprintf(format, text)
}
