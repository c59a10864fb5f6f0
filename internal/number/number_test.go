package number_test

import (
	"cmp"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fbs/fbs/internal/number"
	"github.com/fbs/fbs/internal/shapes"
)

func TestAgainstTheStandardLibrary(t *testing.T) {
	check(t, math.Nextafter32)
	check(t, math.Nextafter)
	assert.False(t, number.Flushing())
}

func check[T number.Float](t *testing.T, nextafter func(x, toward T) T) {
	inf := number.Top[T]()
	for _, x := range shapes.Specials[T]() {
		if number.IsNaN(x) {
			assert.True(t, number.IsNaN(number.Next(x)) && number.IsNaN(number.Prev(x)))
			continue
		}
		assert.Equal(t, number.Bits(nextafter(x, inf)), number.Bits(number.Next(x)), "after %v", x)
		assert.Equal(t, number.Bits(nextafter(x, -inf)), number.Bits(number.Prev(x)), "before %v", x)
		for _, y := range shapes.Specials[T]() {
			if !number.IsNaN(y) {
				assert.Equal(t, cmp.Compare(x, y), cmp.Compare(number.Order(x), number.Order(y)), "%v and %v", x, y)
			}
		}
	}
}

func checkInteger[T number.Integer](t *testing.T, bottom, top T) {
	assert.Equal(t, []T{bottom, top, top}, []T{number.Bottom[T](), number.Top[T](), number.Padding[T]()})
	assert.Equal(t, []T{bottom, top - 1, bottom + 1, top}, []T{number.Prev(bottom), number.Prev(top), number.Next(bottom), number.Next(top)})
	most := int64(1)<<(8*number.Size[T]()-1) - 1
	assert.Equal(t, []int64{-most - 1, -most, most}, []int64{number.Order(bottom), number.Order(bottom + 1), number.Order(top)})
	assert.Equal(t, []bool{false, bottom == 0}, []bool{number.IsFloat[T](), number.IsUnsigned[T]()})
}

func TestIntegers(t *testing.T) {
	checkInteger[int8](t, math.MinInt8, math.MaxInt8)
	checkInteger[uint16](t, 0, math.MaxUint16)
	checkInteger[int32](t, math.MinInt32, math.MaxInt32)
	checkInteger[uint32](t, 0, math.MaxUint32)
	checkInteger[int64](t, math.MinInt64, math.MaxInt64)
	checkInteger[uint64](t, 0, math.MaxUint64)
}

func TestClampedDistance(t *testing.T) {
	for x, want := range map[int64]uint64{math.MinInt64: 0, -5: 0, 0: 5, 7: 12, math.MaxInt64: 12} {
		assert.Equal(t, want, number.ClampedDistance(x, -5, 7))
	}
}
