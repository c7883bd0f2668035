// Package script is the start and the end that the programs in hack share.
package script

import (
	"context"
	"flag"
	"log"
	"os"
	"os/signal"

	"example.org/flowbed/orchestrator"
)

// Main parses the flags and calls run, whose context ends at Ctrl-C. An error
// is printed, and gives exit status 1.
func Main(run func(context.Context) error) {
	orchestrator.Enter()
	log.SetFlags(log.Ltime)
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx)
	stop()
	if err != nil {
		log.Fatal(err)
	}
}
