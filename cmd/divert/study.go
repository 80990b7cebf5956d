package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/divert-gis/divert/assign"
	"github.com/divert-gis/divert/internal/pipeline"
)

const defaultStudy = "study.toml"

// studyFlags are those of every verb that works on a study.
type studyFlags struct {
	out     string
	json    bool
	threads int
}

// studyCommand returns a verb that takes a study and writes to its output folder.
func studyCommand(verb, short string) (*cobra.Command, *studyFlags) {
	cmd := &cobra.Command{Use: verb + " [STUDY]", Short: short, Args: cobra.MaximumNArgs(1)}
	f := &studyFlags{}
	cmd.Flags().StringVar(&f.out, "out", "", `folder for all that is written (default "out" beside the study)`)
	cmd.Flags().BoolVar(&f.json, "json", false, "print the result as JSON")
	return cmd, f
}

func studyPath(args []string) string {
	if len(args) == 0 {
		return defaultStudy
	}
	return args[0]
}

// with opens a study's pipeline for the length of do.
func (f *studyFlags) with(cmd *cobra.Command, args []string, do func(*pipeline.Pipeline, *progress) error) error {
	ui := newProgress(cmd)
	defer ui.Done()
	p, err := pipeline.Open(cmd.Context(), pipeline.Config{Study: studyPath(args), Out: f.out, Threads: f.threads, Observer: ui})
	if err != nil {
		return err
	}
	return errors.Join(do(p, ui), p.Close())
}

// requestFlags are those of the verbs that solve.
type requestFlags struct {
	*solverFlags
	scenarios []string
}

func addRequestFlags(cmd *cobra.Command) *requestFlags {
	f := &requestFlags{solverFlags: addSolverFlags(cmd)}
	cmd.Flags().StringSliceVar(&f.scenarios, "scenario", nil, "solve only this scenario and the base; may be repeated")
	return f
}

// request returns what the flags ask for, and passes --threads on to the study's.
func (f *requestFlags) request(study *studyFlags) (pipeline.Request, error) {
	o, err := f.options(assign.Options{})
	study.threads = o.Threads
	if f.cmd.Flags().Changed("scenario") && len(f.scenarios) == 0 {
		err = usagef("--scenario needs a name")
	}
	flags := pipeline.Flags{Model: o.Model, Algorithm: o.Algorithm, Gap: o.Gap, MaxIterations: o.MaxIterations}
	return pipeline.Request{Flags: flags, Scenarios: f.scenarios}, err
}

// count writes a number with its noun.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
