package interp_test

import (
	"fmt"
	"log"

	"github.com/fbs/fbs/interp"
)

func Example() {
	years, yields := []float64{1, 2, 5, 10, 30}, []float64{4.0, 3.8, 3.9, 4.2, 4.6}
	curve, err := interp.NewMonotone(years, yields)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f\n", curve.PredictBatch(nil, []float64{0.5, 2, 7, 50}))
	// Output: [4.00 3.80 4.02 4.60]
}

// A repeated x is a step.
func ExampleNewLinear() {
	curve, err := interp.NewLinear([]float32{0, 1, 1, 2}, []float32{0, 10, 50, 60})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(curve.Predict(0.5), curve.Predict(1), curve.Predict(1.5))
	// Output: 5 50 55
}
