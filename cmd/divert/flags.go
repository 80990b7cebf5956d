package main

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/divert-gis/divert/assign"
)

// solverFlags are the settings that a command line may put in place of a study's.
type solverFlags struct {
	cmd              *cobra.Command
	model, algorithm string
	gap              float64
	maxIterations    int
	threads          int
}

func addSolverFlags(cmd *cobra.Command) *solverFlags {
	f := &solverFlags{cmd: cmd}
	flags := cmd.Flags()
	flags.StringVar(&f.model, "model", "", "route choice: ue (the default), sue or so")
	flags.StringVar(&f.algorithm, "algorithm", "", "gp (the default) or msa")
	flags.Float64Var(&f.gap, "gap", 0, "relative gap to reach (default 1e-6)")
	flags.IntVar(&f.maxIterations, "max-iterations", 0, "stop after this many iterations (default 1000)")
	flags.IntVar(&f.threads, "threads", 0, "cores to use (default all); results do not depend on it")
	return f
}

// options returns base with the flags that were given in place of its values.
func (f *solverFlags) options(base assign.Options) (assign.Options, error) {
	given := f.cmd.Flags().Changed
	if given("model") {
		base.Model = assign.Model(f.model)
		if base.Model != assign.UE && base.Model != assign.SUE && base.Model != assign.SO {
			return base, usagef("--model %q is not ue, sue or so", f.model)
		}
	}
	if given("algorithm") {
		base.Algorithm = assign.Algorithm(f.algorithm)
		if base.Algorithm != assign.GP && base.Algorithm != assign.MSA {
			return base, usagef("--algorithm %q is not gp or msa", f.algorithm)
		}
	}
	if given("gap") {
		if !(f.gap > 0) || math.IsInf(f.gap, 0) {
			return base, usagef("--gap %v is not a number above zero", f.gap)
		}
		base.Gap = f.gap
	}
	if given("max-iterations") {
		if f.maxIterations < 1 {
			return base, usagef("--max-iterations %d is below 1", f.maxIterations)
		}
		base.MaxIterations = f.maxIterations
	}
	if given("threads") {
		if f.threads < 0 {
			return base, usagef("--threads %d is negative", f.threads)
		}
		base.Threads = f.threads
	}
	return base, nil
}
