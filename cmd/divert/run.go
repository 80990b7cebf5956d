package main

import (
	"github.com/spf13/cobra"

	"github.com/divert-gis/divert/internal/pipeline"
)

func runCommand() *cobra.Command {
	cmd, flags := studyCommand("run", "Run every stage that is missing or stale")
	solver := addRequestFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request, err := solver.request(flags)
		if err != nil {
			return err
		}
		return runStudy(cmd, args, flags, request)
	}
	return cmd
}

func runStudy(cmd *cobra.Command, args []string, flags *studyFlags, request pipeline.Request) error {
	return flags.with(cmd, args, func(p *pipeline.Pipeline, ui *progress) error {
		summary, err := p.Run(cmd.Context(), request)
		if err != nil {
			return err
		}
		ui.Done()
		if err := printSummary(cmd, flags, summary); err != nil || flags.json {
			return err
		}
		return printOutputs(cmd, p)
	})
}
