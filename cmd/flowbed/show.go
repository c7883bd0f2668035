package main

import (
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"example.org/flowbed/testbeds"
	"example.org/flowbed/topology"
)

func init() { register(newShow) }

func newShow() *cobra.Command {
	return &cobra.Command{
		Use:               "show NAME",
		Short:             "Print a built-in testbed's YAML, to copy and edit",
		Example:           "  flowbed show quickstart > mine.yaml",
		Args:              arguments(1, 1, "a built-in testbed's name, as `flowbed list` gives it"),
		ValidArgsFunction: cobra.FixedCompletions(testbeds.Names(), cobra.ShellCompDirectiveNoFileComp),
		RunE:              show,
	}
}

func show(cmd *cobra.Command, args []string) error {
	name := args[0]
	source, ok := testbeds.Source(name)
	if !ok {
		var err error
		if source, err = testbeds.ReadFile(name); err != nil { // a trace
			return fmt.Errorf("there is no built-in testbed %q; %s", name, topology.Suggest(name, testbeds.Names()))
		}
	} else if testbed, err := loadBuiltIn(name); err == nil {
		for _, file := range slices.Sorted(maps.Keys(testbed.Bundle.Files)) {
			fmt.Fprintf(os.Stderr, "A copy needs %s beside it: flowbed show %[1]s > %[1]s\n", file)
		}
	}
	_, err := cmd.OutOrStdout().Write(source)
	return err
}
