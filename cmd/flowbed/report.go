package main

import "github.com/spf13/cobra"

func init() { register(newReport) }

func newReport() *cobra.Command {
	var c conclusion
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Print a result folder's table and rebuild its report",
		Long: "Report makes report.html, the figures and the CSV files again from the folder's runs, which may\n" +
			"be unfinished. It shows the verdicts, but only a regression from --baseline makes it exit 1.",
		Args:              arguments(1, 1, "one result folder"),
		ValidArgsFunction: completeFolder,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := c.prepare(); err != nil {
				return err
			}
			a, err := c.answer(cmd, args[0])
			if err != nil {
				return err
			}
			return regression(a.Comparison)
		},
	}
	c.addFlags(cmd)
	return cmd
}
