// Fbsbench reruns the experiments of Cannizzo's paper on fbs, and reports on edges of your own.
// Run it with -h for its flags; docs/benchmarks.md explains the protocol.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
)

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

// run returns the exit status: 2 for wrong flags, and 1 for any other failure.
func run(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	s, err := parseFlags(args, stderr)
	switch {
	case errors.Is(err, flag.ErrHelp):
		return 0
	case err != nil:
		return 2
	}
	b := &bench{settings: s, out: &printer{format: s.format, stdout: stdout, stderr: stderr}}
	if err := b.run(stdin); err != nil {
		fmt.Fprintln(stderr, "fbsbench:", err)
		return 1
	}
	return 0
}

// A bench is one run of the command.
type bench struct {
	settings
	out *printer

	// Of -edges.
	file    edgeFile
	details []*table
}

// experiments are those of one float type.
type experiments interface {
	throughput() error
	branchPrediction() error
	setupCost() error
	inspect() error
}

// typed implements experiments.
type typed[T float] struct{ *bench }

type float interface{ float32 | float64 }

func (typed[T]) typeName() string { return fmt.Sprintf("%T", T(0)) }

func (b *bench) run(stdin io.Reader) (err error) {
	experiment := experiments.throughput
	switch {
	case b.branch:
		experiment = experiments.branchPrediction
	case b.setup:
		experiment = experiments.setupCost
	case b.edges != "":
		experiment = experiments.inspect
		if b.file, err = loadEdges(b.edges, stdin); err != nil {
			return err
		}
	}
	if err := b.out.header(b.seed); err != nil {
		return err
	}
	for _, name := range b.types {
		if err := experiment(map[string]experiments{"float32": typed[float32]{b}, "float64": typed[float64]{b}}[name]); err != nil {
			return err
		}
	}
	for _, t := range b.details {
		if err := b.out.print(t); err != nil {
			return err
		}
	}
	return nil
}
