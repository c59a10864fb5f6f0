package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/fbs/fbs"
	"github.com/fbs/fbs/internal/shapes"
)

// This file has all that differs between the types of key.

type (
	float   interface{ float32 | float64 }
	integer interface {
		int32 | uint32 | int64 | uint64
	}
	key interface{ float | integer }
)

// The values of -type.
var floatNames, integerNames = []string{"float32", "float64"}, []string{"int32", "uint32", "int64", "uint64"}

// keyTypes has, for each value of -type, the function that runs the chosen experiment on it.
var keyTypes = map[string]func(*bench) error{
	"float32": runFloats[float32], "float64": runFloats[float64],
	"int32": runIntegers[int32], "uint32": runIntegers[uint32], "int64": runIntegers[int64], "uint64": runIntegers[uint64],
}

// typed is a bench for one type of key.
type typed[T key] struct {
	*bench
	build   func(edges []T, opts ...fbs.Option) (index[T], error)
	queries func(edges []T, m int, r *rand.Rand) []T
}

func (typed[T]) typeName() string { return fmt.Sprintf("%T", T(0)) }

// onFloats has the paper's experiments, which are only for floats.
type onFloats[T float] struct{ typed[T] }

func runFloats[T float](of *bench) error {
	switch b := (onFloats[T]{typed[T]{of, floatIndex[T], shapes.Queries[T]}}); {
	case b.branch:
		return b.branchPrediction()
	case b.setup:
		return b.setupCost()
	case b.edges != "":
		return b.inspect(shapes.Convert[T](b.file.edges), rounding[T](b.file))
	default:
		return b.throughput()
	}
}

func runIntegers[T integer](b *bench) error {
	return typed[T]{b, integerIndex[T], shapes.IntQueries[T]}.inspect(integersOf[T](b.file), nil)
}

// An index is an fbs.Index or an fbs.IntIndex. Each has its own loop of single searches, so that Search is inlined there.
type index[T key] struct {
	info            fbs.Info
	batch, oneByOne func(dst []int32, zs []T)
}

func floatIndex[T float](edges []T, opts ...fbs.Option) (index[T], error) {
	ix, err := fbs.New(edges, opts...)
	if err != nil {
		return index[T]{}, err
	}
	return index[T]{ix.Info(), func(dst []int32, zs []T) { ix.SearchBatch(dst, zs) }, func(dst []int32, zs []T) {
		for k, z := range zs {
			dst[k] = int32(ix.Search(z))
		}
	}}, nil
}

func integerIndex[T integer](edges []T, opts ...fbs.Option) (index[T], error) {
	ix, err := fbs.NewInt(edges, opts...)
	if err != nil {
		return index[T]{}, err
	}
	return index[T]{ix.Info(), func(dst []int32, zs []T) { ix.SearchBatch(dst, zs) }, func(dst []int32, zs []T) {
		for k, z := range zs {
			dst[k] = int32(ix.Search(z))
		}
	}}, nil
}
