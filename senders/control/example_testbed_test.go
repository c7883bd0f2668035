package control_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"example.org/flowbed/orchestrator"
	"example.org/flowbed/results"
	"example.org/flowbed/topology"
)

// The senders are those that the other examples register.
const testbed = `
version: 1
name: mine
nodes: [server, laptop]
links:
  - {between: [server, laptop], rate: 2Mbit, delay: 15ms, queue: 20}
flows:
  - {name: download, from: server, to: laptop, sender: $sender}
duration: 4s
warmup: 1s
sweep:
  sender: [aimd, polite]
expect:
  - {metric: goodput, min: 1.6Mbit}
  - {metric: rtt_mean, where: {sender: polite}, relative_to: {sender: aimd}, max: 0.6}
`

// runTestbed runs the testbed on real namespaces, into a new or empty folder.
func runTestbed(ctx context.Context, dir string) (*results.Summary, error) {
	parsed, err := orchestrator.Parse("mine.yaml", []byte(testbed), topology.Overrides{})
	if err != nil {
		return nil, err
	}
	folder, err := orchestrator.Run(ctx, parsed, orchestrator.Options{Out: dir})
	if err != nil {
		return nil, err
	}
	return results.Summarise(folder), nil
}

// Running a testbed with controllers of one's own. It needs root, and so has no
// output for go test to check.
func Example_testbed() {
	summary, err := runTestbed(context.Background(), "mine-results")
	if err != nil {
		log.Fatal(err)
	}
	if err := summary.WriteText(os.Stdout); err != nil {
		log.Fatal(err)
	}
	fmt.Println("as expected:", summary.Complete() && summary.Met())
}
