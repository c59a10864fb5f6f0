package hist

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/number"
)

// This file has the numbers of the JSON format. They are read by value, however another program spelled them.

// unquote returns the value of a JSON string, or else the JSON as it is.
func unquote(data []byte) (text string, isString bool) {
	if !bytes.HasPrefix(data, []byte(`"`)) {
		return string(data), false
	}
	var value string
	err := json.Unmarshal(data, &value)
	return value, err == nil
}

// parseWhole reads a decimal number exactly, if it is a uint64: 5, 5.0, 1e3 or -0.
func parseWhole(text string) (n uint64, ok bool) {
	const mostDigits = 20 // of a uint64
	text, negative := strings.CutPrefix(text, "-")
	text, power, hasPower := strings.Cut(strings.ToLower(text), "e")
	whole, fraction, _ := strings.Cut(text, ".")
	exponent, err := strconv.ParseInt(power, 10, 32)
	if whole == "" || hasPower && err != nil {
		return 0, false
	}
	digits := strings.TrimRight(whole+fraction, "0")
	zeros := exponent + int64(len(whole)-len(digits))
	switch {
	case digits == "":
		return 0, true
	case negative || zeros < 0 || zeros > mostDigits:
		return 0, false
	}
	n, err = strconv.ParseUint(digits+strings.Repeat("0", int(zeros)), 10, 64)
	return n, err == nil
}

// A version is that of a format.
type version uint64

func (v *version) UnmarshalJSON(data []byte) error {
	n, ok := parseWhole(string(data))
	if !ok {
		return fmt.Errorf("there is no version %.40s", data)
	}
	*v = version(n)
	return nil
}

// A storedCount is written as a number. From 2^53 on it is a string, since many programs would round the number.
type storedCount uint64

func (c storedCount) MarshalJSON() ([]byte, error) {
	if c < 1<<53 {
		return strconv.AppendUint(nil, uint64(c), 10), nil
	}
	return fmt.Appendf(nil, `"%d"`, c), nil
}

func (c *storedCount) UnmarshalJSON(data []byte) error {
	text, _ := unquote(data)
	count, ok := parseWhole(text)
	if !ok {
		return fmt.Errorf("the count %.40s is not a whole number from 0 to 2^64-1", data)
	}
	*c = storedCount(count)
	return nil
}

// A storedFloat is written as a number. Infinities and NaNs are strings, and that of a NaN holds its bits.
type storedFloat[T fbs.Float] struct{ value T }

func storeFloats[T fbs.Float](xs []T) []storedFloat[T] {
	stored := make([]storedFloat[T], len(xs))
	for i, x := range xs {
		stored[i].value = x
	}
	return stored
}

func loadFloats[T fbs.Float](stored []storedFloat[T]) []T {
	xs := make([]T, len(stored))
	for i, x := range stored {
		xs[i] = x.value
	}
	return xs
}

const nanPrefix = "NaN:"

func (f storedFloat[T]) MarshalJSON() ([]byte, error) {
	switch x := float64(f.value); {
	case math.IsNaN(x):
		return fmt.Appendf(nil, `"%s%x"`, nanPrefix, number.Bits(f.value)), nil
	case math.IsInf(x, 0):
		return fmt.Appendf(nil, `"%v"`, x), nil
	default:
		return strconv.AppendFloat(nil, x, 'g', -1, 8*number.Size[T]()), nil
	}
}

func (f *storedFloat[T]) UnmarshalJSON(data []byte) error {
	size := 8 * number.Size[T]()
	text, isString := unquote(data)
	if hex, ok := strings.CutPrefix(text, nanPrefix); ok {
		bits, err := strconv.ParseUint(hex, 16, size)
		if f.value = number.FromBits[T](bits); err == nil && number.IsNaN(f.value) {
			return nil
		}
	} else if x, err := strconv.ParseFloat(text, size); err == nil && (!isString || text == "+Inf" || text == "-Inf") {
		f.value = T(x)
		return nil
	}
	return fmt.Errorf("%.40s is not a %s", data, typeName[T]())
}
