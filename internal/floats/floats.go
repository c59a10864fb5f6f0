// Package floats has the constraint that the released functions of package csrc name. All other code uses number.Float.
package floats

// Float is any float type.
type Float interface{ ~float32 | ~float64 }
