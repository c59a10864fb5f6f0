//go:build mkl

package main

/*
#cgo LDFLAGS: -Wl,--no-as-needed -lmkl_intel_lp64 -lmkl_sequential -lmkl_core -lm -ldl

// These are the parts of mkl_df.h that are used, with 32-bit integers. They stand here so that the linters can check
// this file on a machine without MKL.
enum { DF_STATUS_OK = 0, DF_METHOD_STD = 0, DF_NO_HINT = 0, DF_QUASI_UNIFORM_PARTITION = 0x2, DF_SORTED_DATA = 0x40 };
typedef struct task *DFTaskPtr;
int dfsNewTask1D(DFTaskPtr *task, int nx, const float *x, int xhint, int ny, const float *y, int yhint);
int dfdNewTask1D(DFTaskPtr *task, int nx, const double *x, int xhint, int ny, const double *y, int yhint);
int dfsSearchCells1D(DFTaskPtr task, int method, int nsite, const float *site, int sitehint, const float *datahint, int *cell);
int dfdSearchCells1D(DFTaskPtr task, int method, int nsite, const double *site, int sitehint, const double *datahint, int *cell);
int dfDeleteTask(DFTaskPtr *task);
*/
import "C"

import (
	"log"
	"runtime"
	"unsafe"

	"github.com/fbs/fbs/internal/number"
)

// mklSearches returns the searches of Intel's MKL, on one thread, and a function that frees them.
func mklSearches[T float32 | float64](edges []T) (forms mklForms[T], release func()) {
	var pinner runtime.Pinner
	pinner.Pin(&edges[0]) // A task keeps this pointer.
	var tasks []C.DFTaskPtr
	for _, hint := range []C.int{C.DF_QUASI_UNIFORM_PARTITION, C.DF_NO_HINT} {
		task := newTask(edges, hint)
		tasks = append(tasks, task)
		forms.anyOrder = append(forms.anyOrder, searchCells[T](task, C.DF_NO_HINT))
		forms.ascending = append(forms.ascending, searchCells[T](task, C.DF_SORTED_DATA))
	}
	return forms, func() {
		for i := range tasks {
			checkStatus(C.dfDeleteTask(&tasks[i]))
		}
		pinner.Unpin()
	}
}

func newTask[T float32 | float64](edges []T, hint C.int) C.DFTaskPtr {
	task, x := new(C.DFTaskPtr), unsafe.Pointer(&edges[0])
	if number.Size[T]() == 4 {
		checkStatus(C.dfsNewTask1D(task, C.int(len(edges)), (*C.float)(x), hint, 0, nil, C.DF_NO_HINT))
	} else {
		checkStatus(C.dfdNewTask1D(task, C.int(len(edges)), (*C.double)(x), hint, 0, nil, C.DF_NO_HINT))
	}
	return *task
}

func searchCells[T float32 | float64](task C.DFTaskPtr, hint C.int) search[T] {
	return func(dst []int32, zs []T) {
		sites, cells := unsafe.Pointer(&zs[0]), (*C.int)(&dst[0])
		if number.Size[T]() == 4 {
			checkStatus(C.dfsSearchCells1D(task, C.DF_METHOD_STD, C.int(len(zs)), (*C.float)(sites), hint, nil, cells))
		} else {
			checkStatus(C.dfdSearchCells1D(task, C.DF_METHOD_STD, C.int(len(zs)), (*C.double)(sites), hint, nil, cells))
		}
	}
}

func checkStatus(status C.int) {
	if status != C.DF_STATUS_OK {
		log.Fatalf("MKL failed with the status %d", status)
	}
}
