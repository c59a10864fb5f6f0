package trie

import (
	"math"
	"math/bits"

	"github.com/fbs/fbs/internal/hot"
)

const (
	wordBytes = 7              // A word holds up to seven bytes of a key. Its last byte says how many it holds.
	goesOn    = wordBytes + 1  // A word's last byte is goesOn instead if the key has more bytes after those seven.
	noWord    = math.MaxUint64 // noWord is above every word, and pads a node's last line.
)

// wordAt returns the word of s from depth on, where depth <= len(s). Words are in the order of their strings: the zeros that pad a short one tie
// with real zeros, and its length then puts it first. Equal words that do not go on are equal strings. Inlining it gains up to 1.12×.
func wordAt(s string, depth int) uint64 {
	return hot.InlinePart(func() uint64 {
		if len(s)-depth >= 8 {
			return load(s[depth:depth+8])&^0xff | goesOn
		}
		return lastBytes(s, depth) | uint64(len(s)-depth)
	})
}

// EightBytes returns the bytes of s from depth on, big-endian and padded with zeros. Inlining it gains up to 1.15×.
func EightBytes(s string, depth int) uint64 {
	return hot.InlinePart(func() uint64 {
		if len(s)-depth >= 8 {
			return load(s[depth : depth+8])
		}
		return lastBytes(s, depth)
	})
}

// load returns eight bytes, which the compiler reads with one instruction.
func load(b string) uint64 {
	return uint64(b[0])<<56 | uint64(b[1])<<48 | uint64(b[2])<<40 | uint64(b[3])<<32 |
		uint64(b[4])<<24 | uint64(b[5])<<16 | uint64(b[6])<<8 | uint64(b[7])
}

// lastBytes is EightBytes where fewer are left. Loads that start early or overlap spare it a loop.
func lastBytes(s string, depth int) uint64 {
	var all uint64
	switch n := uint(len(s)); {
	case n >= 8:
		return load(s[n-8:]) << (8 * (8 - n + uint(depth)))
	case n >= 4:
		last := s[n-4:]
		all = uint64(uint32(s[0])<<24|uint32(s[1])<<16|uint32(s[2])<<8|uint32(s[3]))<<32 |
			uint64(uint32(last[0])<<24|uint32(last[1])<<16|uint32(last[2])<<8|uint32(last[3]))<<((64-8*n)&63)
	case n > 0:
		all = uint64(s[0])<<56 | uint64(s[n/2])<<((56-8*(n/2))&63) | uint64(s[n-1])<<((64-8*n)&63)
	}
	return all << (8 * uint(depth) & 63)
}

// commonDepth returns how many bytes a and b have in common at their start, given that they have depth.
func commonDepth(a, b string, depth int) int {
	for end := min(len(a), len(b)); ; depth += 8 {
		if same := bits.LeadingZeros64(EightBytes(a, depth)^EightBytes(b, depth)) / 8; same < 8 || depth+8 >= end {
			return min(depth+same, end)
		}
	}
}
