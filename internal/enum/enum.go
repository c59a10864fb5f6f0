// Package enum gives an enumeration that counts from zero its text form.
package enum

import (
	"fmt"
	"strings"
)

// Names are the names of an enumeration's constants.
type Names struct {
	Kind    string   // the name of the type
	List    []string // the name of each constant, in order
	Unknown error    // what the errors about other values and names wrap
}

// Valid reports whether i is one of the constants.
func (n Names) Valid(i int) bool { return 0 <= i && i < len(n.List) }

// Format returns the name of i, or its type and number if it has none.
func (n Names) Format(i int) string {
	if !n.Valid(i) {
		return fmt.Sprintf("%s(%d)", n.Kind, i)
	}
	return n.List[i]
}

// Marshal returns the name of i.
func (n Names) Marshal(i int) ([]byte, error) {
	if !n.Valid(i) {
		return nil, fmt.Errorf("%w: there is no %s", n.Unknown, n.Format(i))
	}
	return []byte(n.List[i]), nil
}

// Parse stores the constant with that name, in any letter case. It leaves dst alone on an error.
func (n Names) Parse(dst *int, text string) error {
	for i, name := range n.List {
		if strings.EqualFold(name, text) {
			*dst = i
			return nil
		}
	}
	return fmt.Errorf("%w: unknown %s %q, want one of %s", n.Unknown, n.Kind, text, strings.Join(n.List, ", "))
}

// UpTo returns 0, 1, ..., last.
func UpTo[E ~int](last E) []E {
	all := make([]E, last+1)
	for i := range all {
		all[i] = E(i)
	}
	return all
}
