package main

import "github.com/spf13/cobra"

// verbs lists the commands in the order of the help.
func verbs() []*cobra.Command {
	return []*cobra.Command{
		demoCommand(),
		initCommand(),
		checkCommand(),
		runCommand(),
		statusCommand(),
		ingestCommand(),
		demandCommand(),
		solveCommand(),
		emitCommand(),
		exportCommand(),
		calibrateCommand(),
		optimizeCommand(),
		assignCommand(),
	}
}
