package fbs

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/mem"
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

// validateStrings is validate for strings and byte slices.
func validateStrings[S String](edges []S, rules search.Rules) error {
	if err := validateCount(len(edges), rules); err != nil {
		return err
	}
	inOrder := func(a, b S) bool { return mem.Compare(mem.View(a), mem.View(b)) <= 0 }
	for i := 1; i < len(edges); i++ {
		if !inOrder(edges[i-1], edges[i]) {
			return errUnsorted(edges, i, inOrder)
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

// floatsInOrder is a <= b. It also compares their bits, for a thread that takes all subnormals for zero.
func floatsInOrder[T floats.Float](a, b T) bool { return a <= b && number.Order(a) <= number.Order(b) }

// errUnsorted explains edges that stop ascending at i.
func errUnsorted[E any](edges []E, i int, inOrder func(a, b E) bool) error {
	hint := "; they are descending, so reverse them"
	for j := 1; j < len(edges); j++ {
		if !inOrder(edges[j], edges[j-1]) {
			hint = ""
			break
		}
	}
	return fmt.Errorf("%w: edges[%d] = %s is below edges[%d] = %s%s", ErrUnsorted, i, formatKey(edges[i]), i-1, formatKey(edges[i-1]), hint)
}

// formatKey returns a key as an error shows it. Strings and byte slices are quoted, and a long key is cut short.
func formatKey[E any](key E) string {
	const longest = 80
	_, describesItself := any(key).(fmt.Stringer)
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
