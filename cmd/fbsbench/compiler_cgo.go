//go:build cgo && (amd64 || arm64) && !purego

package main

/*
#ifdef __clang__
#define COMPILER __VERSION__
#else
#define COMPILER "gcc " __VERSION__
#endif
*/
import "C"

func cCompiler() string { return C.COMPILER }
