package main

import (
	"github.com/spf13/cobra"

	"example.org/flowbed/measure"
	"example.org/flowbed/senders"
	"example.org/flowbed/topology"
)

func init() { register(newSchema) }

func newSchema() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of testbed files, for editors",
		Long: "Print the JSON Schema of testbed files. An editor with the YAML language server uses it if a file begins with\n\n" +
			"  # yaml-language-server: $schema=testbed.schema.json",
		Example:           "  flowbed schema > testbed.schema.json",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			schema, err := topology.Schema(topology.Options{Senders: senders.Catalogue(), Metrics: measure.MetricKinds()})
			if err == nil {
				_, err = cmd.OutOrStdout().Write(schema)
			}
			return err
		},
	}
}
