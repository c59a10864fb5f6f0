// Chart draws the project's figures as SVG, from standard input to standard output.
//
//	chart        speed against the number of edges, from fbsbench -format csv
//	chart gains  the README's gains over the standard library, from the tables of docs/benchmarks.md or of figures
package main

import (
	"log"
	"os"
	"strings"
)

func main() {
	var err error
	switch name := strings.Join(os.Args[1:], " "); name {
	case "":
		err = drawSpeed(os.Stdout, os.Stdin)
	case "gains":
		err = drawGains(os.Stdout, os.Stdin)
	default:
		log.Fatalf("there is no chart %q: want gains, or no argument", name)
	}
	if err != nil {
		log.Fatal(err)
	}
}
