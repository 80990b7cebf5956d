package main

import (
	"github.com/spf13/cobra"

	"github.com/divert-gis/divert/internal/pipeline"
)

func solveCommand() *cobra.Command {
	cmd, flags := studyCommand("solve", "Find where traffic goes before and during the works")
	solver := addRequestFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request, err := solver.request(flags)
		if err != nil {
			return err
		}
		return flags.with(cmd, args, func(p *pipeline.Pipeline, ui *progress) error {
			if err := p.Solve(cmd.Context(), request); err != nil {
				return err
			}
			return summarise(cmd, flags, p, ui)
		})
	}
	return cmd
}
