package interp_test

import (
	"fmt"
	"log"
	"math"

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

// Power laws are straight in logarithms. Take those of the knots, and undo them around each query.
func ExampleNewLinear_logLog() {
	energies, crossSections := []float64{1, 100, 10_000}, []float64{50, 5, 2}
	for i := range energies {
		energies[i], crossSections[i] = math.Log(energies[i]), math.Log(crossSections[i])
	}
	curve, err := interp.NewLinear(energies, crossSections)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4g\n", math.Exp(curve.Predict(math.Log(25))))
	// Output: 10
}

func ExampleGrid() {
	rpm, load := []float64{1000, 3000, 6000}, []float64{0, 1}
	engineMap, err := interp.NewGrid([][]float64{rpm, load}, []float64{10, 20, 30, 60, 40, math.NaN()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(engineMap.Predict(2000, 0.5), engineMap.Predict(9000, 0), engineMap.Predict(4000, 0.5))
	// Output: 30 40 NaN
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
