package fbs_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/interp"
	"github.com/fbs/fbs/quantize"
)

type celsius float32

func (c celsius) String() string { return fmt.Sprintf("%g°C", float32(c)) }

type level uint8

func errorOf[T any](_ T, err error) error { return err }

// The cores know only the plain types, but their errors must name the user's type, and show values as it does.
func TestErrorsKeepNamedTypes(t *testing.T) {
	inf, edges := celsius(math.Inf(1)), []celsius{0.1, 0.2, 0.3}
	h := must(hist.New(edges))
	const stored = `{"version":1,"type":"float32","edges":[0.2,0.1],"rightClosed":false,"closedEnds":false,"clamp":false,"counts":[0,0,0,0],"weights":[0,0,0,0]}`
	for want, err := range map[string]error{
		"edges[1] = 1ms is below edges[0] = 1s":         errorOf(fbs.NewInt([]time.Duration{time.Second, time.Millisecond})),
		"edges[1] = -5°C is below edges[0] = 0.1°C":     errorOf(fbs.New([]celsius{0.1, -5})),
		"edges[1] = -6°C is below edges[0] = 0.1°C":     errorOf(hist.New([]celsius{0.1, -6})),
		"edges[1] = -7°C is below edges[0] = 0.1°C":     errorOf(h.Rebin([]celsius{0.1, -7})),
		"edges[1] = 0.1°C is below edges[0] = 0.2°C":    new(hist.Histogram[celsius]).UnmarshalJSON([]byte(stored)),
		"edges[0] is 0.1°C in one and 0°C in the other": h.Merge(must(hist.New([]celsius{0, 0.2, 0.3}))),
		"4°C is not an edge of the histogram, whose":    errorOf(h.Rebin([]celsius{0.1, 4})),
		"xs[1] = +Inf°C is not finite":                  errorOf(interp.NewLinear([]celsius{0, inf}, edges[:2])),
		"xs[1] repeats 0.1°C":                           errorOf(interp.NewCubic([]celsius{0.1, 0.1, 1}, edges)),
		"knots[1] repeats 0.1°C":                        errorOf(interp.NewGrid([][]celsius{{0.1, 0.1}}, edges[:2])),
		"levels[1] = +Inf°C is not finite":              errorOf(quantize.New([]celsius{0, inf})),
	} {
		require.ErrorContains(t, err, want)
	}
	for _, isa := range fbs.ISAs()[1:] {
		require.ErrorContains(t, errorOf(hist.New(edges, fbs.WithAlgorithm(fbs.Classic), fbs.WithISA(isa))), "kernel for fbs_test.celsius")
		require.ErrorContains(t, errorOf(fbs.NewInt([]level{1, 2}, fbs.WithMemoryLimit(2), fbs.WithISA(isa))), "a kernel reads fbs_test.level")
	}
}

// A wrong core would take the keys for numbers of another size or sign.
func TestEachTypeGetsItsCore(t *testing.T) {
	checkCore[int8](t)
	checkCore[int16](t)
	checkCore[int32](t)
	checkCore[time.Duration](t)
	checkCore[int](t)
	checkCore[level](t)
	checkCore[uint16](t)
	checkCore[uint32](t)
	checkCore[uint64](t)
	checkCore[uint](t)
	checkCore[uintptr](t)
}

func checkCore[T fbs.Integer](t *testing.T) {
	allOnes := ^T(0) // is the least of the edges if T is signed, and otherwise the largest
	edges := []T{min(allOnes, 0), 7, max(allOnes, 100)}
	ix := must(fbs.NewInt(edges))
	assert.Equal(t, []int32{0, 1, 2}, ix.SearchBatch(nil, edges), "%T", allOnes)
	for i, edge := range edges {
		at, _ := ix.Find(edge)
		assert.Equal(t, []int{i, i}, []int{ix.Search(edge), at}, "%T", edge)
		assert.Equal(t, edge, ix.Edge(i))
	}
}
