package mem

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestCompareReadsEveryByteAroundThePieces(t *testing.T) {
	long := strings.Repeat("m", 3*PieceBytes+2)
	for pieces := range 4 {
		for at := max(pieces*PieceBytes-2, 0); at < pieces*PieceBytes+2; at++ {
			// The last byte is in the opposite order, so a compare that skipped the first difference would fail.
			lower := long[:at] + "a" + long[at+1:] + "z"
			assert.Equal(t, []int{-1, 1}, []int{Compare(lower, long), Compare(long, lower)}, "a difference at %d", at)
			assert.Equal(t, []int{-1, 0, 1}, []int{Compare(long[:at], long), Compare(long[:at], long[:at]), Compare(long, long[:at])}, "an end at %d", at)
		}
	}
}
