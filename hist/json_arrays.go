package hist

import (
	"bytes"
	"encoding/json"
	"iter"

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

// parseArray reads valid JSON that should be an array. For null, it returns nil.
func parseArray[E any](data []byte, parse func([]byte) (E, error)) ([]E, error) {
	if data[0] != '[' {
		return nil, json.Unmarshal(data, new([]E)) // Its error says what the value is instead.
	}
	n := 0
	for range items(data) {
		n++
	}
	array := make([]E, 0, n)
	for text := range items(data) {
		item, err := parse(text)
		if err != nil {
			return nil, err
		}
		array = append(array, item)
	}
	return array, nil
}

// items yields the items of an array or the members of an object, which must be valid JSON.
func items(data []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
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
					if item := bytes.TrimSpace(data[start:i]); len(item) > 0 && !yield(item) {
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
func endOfString(data []byte, open int) int {
	i := open + 1
	for ; data[i] != '"'; i++ {
		if data[i] == '\\' {
			i++
		}
	}
	return i
}
