package floats_test

import (
	"cmp"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs/internal/floats"
	"github.com/fbs/fbs/internal/shapes"
)

func TestAgainstTheStandardLibrary(t *testing.T) {
	check(t, math.Nextafter32)
	check(t, math.Nextafter)
	assert.False(t, floats.Flushing())
}

func check[T floats.Float](t *testing.T, nextafter func(x, toward T) T) {
	inf := floats.Inf[T]()
	for _, x := range shapes.Specials[T]() {
		if floats.IsNaN(x) {
			assert.True(t, floats.IsNaN(floats.Next(x)) && floats.IsNaN(floats.Prev(x)))
			continue
		}
		assert.Equal(t, floats.Bits(nextafter(x, inf)), floats.Bits(floats.Next(x)), "after %v", x)
		assert.Equal(t, floats.Bits(nextafter(x, -inf)), floats.Bits(floats.Prev(x)), "before %v", x)
		for _, y := range shapes.Specials[T]() {
			if !floats.IsNaN(y) {
				assert.Equal(t, cmp.Compare(x, y), cmp.Compare(floats.Order(x), floats.Order(y)), "%v and %v", x, y)
			}
		}
	}
}
