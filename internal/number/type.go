package number

import (
	"fmt"
	"reflect"
	"unsafe"
)

// A Type stands for the user's type of number, such as time.Duration, in code that is not generic.
// It holds the zero of that type, since a reflect.Type would add 200 KB to the object file of each package that sees it.
type Type struct {
	zero    any
	Size    int8 // in bytes
	IsFloat bool
}

// TypeOf returns the Type for T.
func TypeOf[T Any]() Type { return Type{T(0), int8(unsafe.Sizeof(T(0))), T(1)/2 != 0} }

// String returns the name of the type.
func (t Type) String() string { return fmt.Sprintf("%T", t.zero) }

// Convert returns the number x as one of type t, so that an error shows it with that type's String method, if it has one.
func (t Type) Convert(x any) any {
	return reflect.ValueOf(x).Convert(reflect.TypeOf(t.zero)).Interface()
}
