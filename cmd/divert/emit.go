package main

import (
	"github.com/spf13/cobra"

	"github.com/divert-gis/divert/internal/pipeline"
)

func emitCommand() *cobra.Command {
	cmd, flags := studyCommand("emit", "Compute the emissions on each link")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return flags.with(cmd, args, func(p *pipeline.Pipeline, ui *progress) error {
			if err := p.Emit(cmd.Context()); err != nil {
				return err
			}
			return summarise(cmd, flags, p, ui)
		})
	}
	return cmd
}
