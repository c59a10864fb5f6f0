package shapes

import (
	"slices"
	"unicode"
)

// UnicodeCategories returns real keys: the runes at which the general category changes, from Go's own tables.
// They are dense within each script, and leave most of their range empty.
func UnicodeCategories() []rune {
	var edges []rune
	add := func(low, high, stride rune) {
		for r := low; stride > 1 && r < high; r += stride {
			edges = append(edges, r+1, r+stride)
		}
		edges = append(edges, low, high+1)
	}
	for name, table := range unicode.Categories {
		if len(name) != 2 { // which is a union of others
			continue
		}
		for _, r := range table.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range table.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
	}
	slices.Sort(edges)
	return slices.Compact(edges)
}

// UnicodeScripts returns fewer real keys: the first rune of each range of a script.
func UnicodeScripts() []rune {
	var edges []rune
	for _, table := range unicode.Scripts {
		for _, r := range table.R16 {
			edges = append(edges, rune(r.Lo))
		}
		for _, r := range table.R32 {
			edges = append(edges, rune(r.Lo))
		}
	}
	slices.Sort(edges)
	return edges
}
