package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/divert-gis/divert/internal/pipeline"
)

func exportCommand() *cobra.Command {
	cmd, flags := studyCommand("export", "Write the GeoPackage, GeoJSON, CSV, QGIS project and report")
	networkOnly := cmd.Flags().Bool("network-only", false, "write only the network, which needs no demand and no solve")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return flags.with(cmd, args, func(p *pipeline.Pipeline, ui *progress) error {
			var err error
			if *networkOnly {
				err = p.ExportNetwork(cmd.Context())
			} else {
				_, err = p.Export(cmd.Context())
			}
			if err != nil {
				return err
			}
			ui.Done()
			if !flags.json {
				return printOutputs(cmd, p)
			}
			files, err := p.Outputs()
			if err != nil {
				return err
			}
			return printJSON(cmd, map[string]any{"out": p.Out(), "files": files})
		})
	}
	return cmd
}

// printOutputs lists the files at the top of the output folder, and its folders.
func printOutputs(cmd *cobra.Command, p *pipeline.Pipeline) error {
	files, err := p.Outputs()
	if err != nil {
		return err
	}
	var top, folders []string
	for _, file := range files {
		if folder, _, inFolder := strings.Cut(file, "/"); inFolder {
			folders = append(folders, filepath.Join(p.Out(), folder)+string(filepath.Separator))
		} else {
			top = append(top, filepath.Join(p.Out(), file))
		}
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "Outputs:\n  %s\n", strings.Join(append(top, slices.Compact(folders)...), "\n  "))
	return err
}
