package hist

import (
	"fmt"
	"iter"
	"strings"

	"github.com/fbs/fbs/internal/mem"
)

// This file writes and reads the arrays of the JSON formats. Package encoding/json would grow its buffer and its slices
// by long copies, which hold up every other goroutine: see package mem.

// A writer collects JSON.
type writer struct{ written mem.Pile[byte] }

func (w *writer) text(s string) { copy(w.written.Extend(len(s)), s) }

// array writes an array of n items, each of which item writes.
func (w *writer) array(n int, item func(i int)) {
	w.text("[")
	for i := range n {
		if i > 0 {
			w.text(",")
		}
		item(i)
	}
	w.text("]")
}

// parseArray reads the items of an array into a dst of their number.
func parseArray[E uint64 | float64](dst []E, array string, parse func(item string) (E, error)) (err error) {
	for item := range items(array) {
		if len(item) > longestScalar {
			return fmt.Errorf("%.40s... has %d bytes, and a number may have %d", item, len(item), longestScalar)
		}
		if dst[0], err = parse(item); err != nil {
			return err
		}
		dst = dst[1:]
	}
	return nil
}

func countItems(array string) (n int) {
	for range items(array) {
		n++
	}
	return n
}

// kindOf returns what package encoding/json calls the kind of a valid value.
func kindOf(value string) string {
	return [...]string{"number", "object", "array", "string", "bool", "bool", "null"}[1+strings.IndexByte(`{["tfn`, value[0])]
}

// items yields the items of an array or the members of an object, which must be valid JSON.
func items(data string) iter.Seq[string] {
	return func(yield func(string) bool) {
		depth, start := 0, 0
		for i := 0; i < len(data); i++ {
			switch data[i] {
			case '"':
				i = endOfString(data, i)
			case '[', '{':
				if depth++; depth == 1 {
					start = i + 1
				}
			case ']', '}', ',':
				if depth == 1 {
					if item := strings.TrimSpace(data[start:i]); len(item) > 0 && !yield(item) {
						return
					}
					start = i + 1
				}
				if data[i] != ',' {
					depth--
				}
			}
		}
	}
}

// endOfString returns the position of the quote that closes the string at data[open].
func endOfString(data string, open int) int {
	i := open + 1
	for ; data[i] != '"'; i++ {
		if data[i] == '\\' {
			i++
		}
	}
	return i
}
