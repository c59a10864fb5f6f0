package quantize_test

import (
	"fmt"
	"log"

	"github.com/fbs/fbs/quantize"
)

func Example() {
	book, err := quantize.New([]float32{-1, -0.25, 0, 0.25, 1})
	if err != nil {
		log.Fatal(err)
	}
	codes := book.Encode(nil, []float32{-3, 0.1, 0.125, 0.7})
	fmt.Printf("%d %v\n", codes, book.Decode(nil, codes))
	// Output: [0 2 2 4] [-1 0 0 1]
}
