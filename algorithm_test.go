package fbs

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs/internal/enum"
)

func TestNamesRoundTrip(t *testing.T) {
	assert.Equal(t, Auto, Algorithms()[0])
	assert.Equal(t, "DirectCacheFMA on AVX2", DirectCacheFMA.String()+" on "+AVX2.String())
	assert.Equal(t, "[DirectGap Tree Uniform]", fmt.Sprint([]Algorithm{DirectGap, Tree, Uniform}))
	for _, a := range Algorithms() {
		text, err := a.MarshalText()
		require.NoError(t, err)
		got := Algorithm(-1)
		require.NoError(t, got.UnmarshalText([]byte(strings.ToUpper(string(text)))))
		assert.Equal(t, a, got)
	}
	for _, isa := range enum.UpTo(NEON) {
		text, err := isa.MarshalText()
		require.NoError(t, err)
		got := ISA(-1)
		require.NoError(t, got.UnmarshalText([]byte(strings.ToLower(string(text)))))
		assert.Equal(t, isa, got)
	}
}

func TestUnknownNames(t *testing.T) {
	a := Tree
	require.ErrorContains(t, a.UnmarshalText([]byte("fast")), `unknown Algorithm "fast", want one of Auto, Classic`)
	assert.Equal(t, Tree, a)
	_, err := ISA(9).MarshalText()
	assert.ErrorIs(t, err, ErrUnsupported)
}

// An algorithm is named in its constant, in algorithmNames, in dispatch.go and in csrc/kernels.h.
// This test checks the first three against each other, and TestKernelsExist the last.
func TestNoAlgorithmIsMissed(t *testing.T) {
	source, err := os.ReadFile("algorithm.go")
	require.NoError(t, err)
	_, block, _ := strings.Cut(string(source), "const (")
	block, _, _ = strings.Cut(block, "algorithmCount")
	var constants []string
	for _, match := range regexp.MustCompile(`(?m)^\t(\w+)`).FindAllStringSubmatch(block, -1) {
		constants = append(constants, match[1])
	}
	assert.Equal(t, constants, algorithmNames.List)
	for _, a := range Algorithms() {
		ix, err := NewInt([]int64{0, 2, 4, 6}, WithAlgorithm(a), WithISA(Portable))
		require.NoError(t, err)
		assert.Equal(t, 1, ix.Search(3), a)
	}
}
