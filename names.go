package fbs

import (
	"fmt"
	"strings"
)

// names is the text form of an enumeration that counts from zero.
type names struct {
	kind string
	list []string
}

func (n names) valid(i int) bool { return 0 <= i && i < len(n.list) }

func (n names) format(i int) string {
	if !n.valid(i) {
		return fmt.Sprintf("%s(%d)", n.kind, i)
	}
	return n.list[i]
}

func (n names) marshal(i int) ([]byte, error) {
	if !n.valid(i) {
		return nil, fmt.Errorf("%w: there is no %s", ErrUnsupported, n.format(i))
	}
	return []byte(n.list[i]), nil
}

func (n names) parse(dst *int, text string) error {
	for i, name := range n.list {
		if strings.EqualFold(name, text) {
			*dst = i
			return nil
		}
	}
	return fmt.Errorf("%w: unknown %s %q, want one of %s", ErrUnsupported, n.kind, text, strings.Join(n.list, ", "))
}

// upTo returns 0, 1, ..., last.
func upTo[E ~int](last E) []E {
	all := make([]E, last+1)
	for i := range all {
		all[i] = E(i)
	}
	return all
}
