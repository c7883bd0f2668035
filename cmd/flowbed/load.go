package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.org/flowbed/orchestrator"
	"example.org/flowbed/testbeds"
	"example.org/flowbed/topology"
)

// loadTestbed reads a file or a built-in testbed, and prints its warnings.
func loadTestbed(nameOrPath string, overrides topology.Overrides) (*topology.Testbed, error) {
	testbed, err := orchestrator.Load(nameOrPath, overrides)
	if err != nil {
		return nil, err
	}
	for _, w := range testbed.Warnings {
		fmt.Fprintln(os.Stderr, "warning:", w)
	}
	return testbed, nil
}

func addOverrideFlags(cmd *cobra.Command) *topology.Overrides {
	var o topology.Overrides
	f := cmd.Flags()
	f.StringArrayVar(&o.Set, "set", nil, "replace a sweep variable's values: `NAME=V[,V...]`")
	f.StringVar(&o.Duration, "duration", "", "the `time` that a run lasts, such as 10s")
	f.StringVar(&o.Repeat, "repeat", "", "the `number` of runs at each point")
	f.StringVar(&o.Seed, "seed", "", "the `seed` of the random choices")
	return &o
}

// completeTestbed offers the built-in testbeds, or else files.
func completeTestbed(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	var names []string
	for _, name := range testbeds.Names() {
		if strings.HasPrefix(name, typed) {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault
}
