package hist

import (
	"fmt"
	"iter"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/fbs/fbs/internal/mem"
	"github.com/fbs/fbs/internal/number"
)

// This file writes and reads the arrays and the numbers of the JSON formats. Package encoding/json would grow its buffer and
// its slices by long copies, which hold up every other goroutine: see package mem.
// A number is read by value, however another program spelled it.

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

// parseArray reads the items of an array into a dst that has room for them.
func parseArray[E uint64 | float64](dst []E, array string, parse func(item string) (E, error)) (err error) {
	for item := range items(array) {
		if len(item) > longestScalar {
			return fmt.Errorf("%.40s... has %d bytes, and a number may have %d", item, len(item), longestScalar)
		}
		if dst[0], err = parse(item); err != nil {
			return err
		}
		dst = dst[1:]
	}
	return nil
}

func countItems(array string) (n int) {
	for range items(array) {
		n++
	}
	return n
}

// kindOf returns what package encoding/json calls the kind of a valid value. Its first byte tells, and any other than these starts a number.
func kindOf(value string) string {
	return [...]string{"number", "object", "array", "string", "bool", "bool", "null"}[1+strings.IndexByte(`{["tfn`, value[0])]
}

// items yields the items of an array or the members of an object, which must be valid JSON.
func items(data string) iter.Seq[string] {
	return func(yield func(string) bool) {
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
					if item := strings.TrimSpace(data[start:i]); len(item) > 0 && !yield(item) {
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
func endOfString(data string, open int) int {
	i := open + 1
	for ; data[i] != '"'; i++ {
		if data[i] == '\\' {
			i++
		}
	}
	return i
}

// longestScalar bounds the bytes of a number or a string, since converting a long one would stall every goroutine.
// The longest float64, written out in full and without an exponent, has 1,077.
const longestScalar = 2048

// unquote returns the value of a JSON string, or else the JSON as it is. It also leaves a string that no field can hold:
// one that is too long, is not UTF-8, or has an escape that Go lacks, such as \/.
func unquote(data string) string {
	if len(data) <= longestScalar && data[0] == '"' && utf8.ValidString(data) {
		if text, err := strconv.Unquote(data); err == nil {
			return text
		}
	}
	return data
}

// parseWhole reads a decimal number exactly, if it is a uint64: 5, 5.0, 1e3 or -0.
func parseWhole(text string) (n uint64, ok bool) {
	const mostDigits = 20 // of a uint64
	if len(text) > longestScalar {
		return 0, false
	}
	text, negative := strings.CutPrefix(text, "-")
	power := "0"
	if e := strings.IndexAny(text, "eE"); e >= 0 {
		text, power = text[:e], text[e+1:]
	}
	whole, fraction, _ := strings.Cut(text, ".")
	exponent, err := strconv.ParseInt(power, 10, 32)
	if whole == "" || err != nil {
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

// formatCount writes a count as a number. From 2^53 on it is a string, since many programs would round the number.
func formatCount(count uint64) string {
	if count < 1<<53 {
		return strconv.FormatUint(count, 10)
	}
	return fmt.Sprintf(`"%d"`, count)
}

func parseCount(data string) (uint64, error) {
	count, ok := parseWhole(unquote(data))
	if !ok {
		return 0, fmt.Errorf("the count %.40s is not a whole number from 0 to 2^64-1", data)
	}
	return count, nil
}

const nanPrefix = "NaN:"

// formatFloat writes a float of that many bits as a number. Infinities and NaNs are strings, and that of a NaN holds its bits.
func formatFloat(x float64, bits int) string {
	switch {
	case math.IsNaN(x): // Only a weight can be NaN, and so this is a float64.
		return fmt.Sprintf(`"%s%x"`, nanPrefix, math.Float64bits(x))
	case math.IsInf(x, 0):
		return fmt.Sprintf(`"%v"`, x)
	default:
		return strconv.FormatFloat(x, 'g', -1, bits)
	}
}

// parseFloats reads an array of floats of that type, into a dst that has room for them.
func parseFloats(dst []float64, array string, key number.Type) error {
	return parseArray(dst, array, func(data string) (float64, error) {
		text, isString := unquote(data), data[0] == '"'
		if hex, ok := strings.CutPrefix(text, nanPrefix); ok {
			bits, err := strconv.ParseUint(hex, 16, 8*int(key.Size))
			x := math.Float64frombits(bits)
			if key.Size == 4 {
				x = float64(math.Float32frombits(uint32(bits)))
			}
			if err == nil && math.IsNaN(x) {
				return x, nil
			}
		} else if x, err := strconv.ParseFloat(text, 8*int(key.Size)); err == nil && (!isString || text == "+Inf" || text == "-Inf") {
			return x, nil
		}
		return 0, fmt.Errorf("%.40s is not a %s", data, typeName(key))
	})
}
