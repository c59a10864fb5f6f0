package main

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/fbs/fbs"
)

// single is the variant that makes one call a query. The others are batches, named for their instruction set.
const single = "Single"

// A rival is one way to answer a batch.
type rival[T key] struct {
	name, variant string
	search        func(dst []int32, zs []T)
	bytes         int  // of its index
	anyOfEqual    bool // it may name any of the edges equal to a query, not only the last
}

func rowNames() (names []string) {
	for _, a := range fbs.Algorithms() {
		names = append(names, a.String())
	}
	for _, b := range baselines[float64]() {
		names = append(names, b.name)
	}
	return names
}

func variants() []string {
	names := []string{single}
	for _, isa := range fbs.ISAs() {
		names = append(names, isa.String())
	}
	return names
}

func refused(err error) bool {
	return errors.Is(err, fbs.ErrInfeasible) || errors.Is(err, fbs.ErrUnsupported)
}

// rivals returns the variants of algorithm a that accept the edges. Single queries use the index
// of the best instruction set, which is what New builds by default.
func (b typed[T]) rivals(a fbs.Algorithm, edges []T) (all []rival[T], err error) {
	var best index[T]
	for _, isa := range fbs.ISAs() {
		ix, err := b.build(edges, fbs.WithAlgorithm(a), fbs.WithISA(isa))
		switch {
		case err == nil:
			best = ix
			all = append(all, rival[T]{name: a.String(), variant: isa.String(), search: ix.batch, bytes: ix.info.Bytes})
		case !refused(err):
			return nil, err
		}
	}
	if all != nil {
		all = append(all, rival[T]{name: a.String(), variant: single, search: best.oneByOne})
	}
	return all, nil
}

func (b baseline[T]) rival(edges []T) rival[T] {
	if b.one == nil {
		return rival[T]{name: b.name, variant: fbs.Portable.String(), search: func(dst []int32, zs []T) { b.many(dst, edges, zs) }}
	}
	return rival[T]{name: b.name, variant: single, anyOfEqual: true, search: func(dst []int32, zs []T) {
		for k, z := range zs {
			dst[k] = int32(b.one(edges, z))
		}
	}}
}

// A workload is queries that rivals answer a batch at a time, starting over when they run out.
type workload[T key] struct {
	edges, zs []T
	want      []int32 // for the first batch
	next      *int    // where the next batch starts
}

func newWorkload[T key](edges, zs []T, batch int) workload[T] {
	w := workload[T]{edges, zs, make([]int32, batch), new(int)}
	for k, z := range zs[:batch] {
		w.want[k] = int32(sort.Search(len(edges), func(i int) bool { return z < edges[i] }) - 1)
	}
	return w
}

// verify checks r on the first batch.
func (w workload[T]) verify(r rival[T]) error {
	dst := slices.Repeat([]int32{-2}, len(w.want))
	r.search(dst, w.zs[:len(dst)])
	for k, i := range dst {
		if equal := r.anyOfEqual && i >= 0 && w.edges[i] == w.zs[k]; i != w.want[k] && !equal {
			return fmt.Errorf("%s (%s) answered %d for %v, not %d", r.name, r.variant, i, w.zs[k], w.want[k])
		}
	}
	return nil
}

// measure returns r's millions of searches a second.
func (w workload[T]) measure(r rival[T], slot time.Duration) float64 {
	dst := make([]int32, len(w.want))
	run := func(batches int) {
		for range batches {
			*w.next = (*w.next + len(dst)) % len(w.zs)
			r.search(dst, w.zs[*w.next:][:len(dst)])
		}
	}
	// The rival before has filled the caches. One pass brings back the queries, and this one's table.
	for done, start := 0, time.Now(); done < len(w.zs) && time.Since(start) < longestWarmUp*slot; done += len(dst) {
		run(1)
	}
	// The slot is cut into laps, so that an interruption spoils only one of them.
	var speeds []float64
	for burst, start := 1, time.Now(); len(speeds) == 0 || time.Since(start) < slot; {
		lapStart := time.Now()
		run(burst)
		if lap := time.Since(lapStart); lap < shortestLap {
			burst *= 2
		} else {
			speeds = append(speeds, float64(burst*len(dst))/lap.Seconds()/1e6)
		}
	}
	return median(speeds)
}

// longestWarmUp, in slots, is enough for a batch search of a million queries, and keeps slow rivals from taking seconds.
const longestWarmUp = 10

// shortestLap keeps the clock out of the result.
const shortestLap = 100 * time.Microsecond

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }
