package fbs_test

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/hist"
	"github.com/fbs/fbs/interp"
	"github.com/fbs/fbs/quantize"
)

// Reflection finds the methods, so that a new one cannot be left out.
func TestZeroValuesNameTheirConstructor(t *testing.T) {
	for zero, constructor := range map[reflect.Value]string{
		reflect.ValueOf(new(fbs.Index[float64])):         "an Index that New ",
		reflect.ValueOf(new(fbs.IntIndex[int])):          "an IntIndex that NewInt ",
		reflect.ValueOf(new(fbs.FuncIndex[string])):      "a FuncIndex that NewFunc ",
		reflect.ValueOf(new(fbs.StringIndex[[]byte])):    "a StringIndex that NewString ",
		reflect.ValueOf(new(hist.Histogram[float64])):    "a Histogram that New ",
		reflect.ValueOf(new(hist.Atomic[float64])):       "an Atomic that NewAtomic ",
		reflect.ValueOf(new(interp.Curve[float64])):      "a Curve that NewLinear",
		reflect.ValueOf(new(hist.Grid[float64])):         "a Grid that NewGrid ",
		reflect.ValueOf(new(interp.Grid[float64])):       "a Grid that NewGrid ",
		reflect.ValueOf(new(quantize.Codebook[float64])): "a Codebook that New ",
	} {
		for i := range zero.NumMethod() {
			name, method := zero.Type().Method(i).Name, zero.Method(i)
			if name == "UnmarshalJSON" { // which is a constructor
				continue
			}
			results := method.Type().NumOut()
			canFail := results > 0 && method.Type().Out(results-1) == reflect.TypeFor[error]()
			message, panicked := callWithZeros(method)
			assert.Contains(t, message, constructor, "%v's %s", zero.Type(), name)
			assert.Equal(t, !canFail, panicked, "%v's %s", zero.Type(), name)
		}
	}
}

// callWithZeros returns the text of the method's last result, or of its panic.
func callWithZeros(method reflect.Value) (message string, panicked bool) {
	defer func() {
		if r := recover(); r != nil {
			message, panicked = fmt.Sprint(r), true
		}
	}()
	args := make([]reflect.Value, method.Type().NumIn())
	for i := range args {
		args[i] = reflect.Zero(method.Type().In(i))
	}
	if method.Type().IsVariadic() {
		args = args[:len(args)-1]
	}
	for _, result := range method.Call(args) {
		message = fmt.Sprint(result)
	}
	return message, false
}

func TestMergeIntoAZeroHistogram(t *testing.T) {
	h, err := hist.New([]float64{0, 1})
	require.NoError(t, err)
	assert.ErrorContains(t, new(hist.Histogram[float64]).Merge(h), "a Histogram that New did not build")
}
