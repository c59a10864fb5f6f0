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

	// These are set only with -edges.
	file    edgeFile
	details []*table
}

func (b *bench) run(stdin io.Reader) (err error) {
	if b.edges != "" {
		if b.file, err = loadEdges(b.edges, stdin); err != nil {
			return err
		}
	}
	if b.types == nil {
		b.types = b.file.defaultTypes()
	}
	for _, name := range b.types {
		if err := b.file.unfit[name]; err != nil {
			return err
		}
	}
	if err := b.out.header(b.seed); err != nil {
		return err
	}
	for _, name := range b.types {
		if err := keyTypes[name](b); err != nil {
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
