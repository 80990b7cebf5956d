// Package study reads and checks a study file. It opens no other file.
package study

import (
	"fmt"
	"slices"

	"github.com/divert-gis/divert/assign"
	"github.com/divert-gis/divert/ingest"
	"github.com/divert-gis/divert/internal/model"
	"github.com/divert-gis/divert/internal/problem"
)

// Study is the content of a study file.
type Study struct {
	// Path is where the file is, and SHA256 the hash of its bytes.
	Path, SHA256   string
	Name, Currency string

	Network Network
	Classes []Class
	// Periods has at least one entry: a study that lists none has one unnamed hour.
	Periods         []Period
	Scenarios       []Scenario
	IgnoreBaseTolls bool
	// Solver has the defaults filled in.
	Solver assign.Options

	// Factors is the user's own table of emission coefficients.
	Factors           File
	Counts, Receptors File
	ClosureHours      *ClosureHours
	Ranges            []model.RangeCase
	Optimize          *Optimize
	// ExportGMNS and ExportGeoJSON ask for those formats among the outputs.
	ExportGMNS, ExportGeoJSON bool
	// SyntheticDemand and SyntheticPrices hold the hashes of generated files.
	SyntheticDemand, SyntheticPrices []string

	// Report says which defaults were taken that a user might not expect.
	Report ingest.Report
}

// Load reads a study file. When the file is sound TOML but its content is at
// fault, Load returns what it could read along with every problem.
func Load(path string) (*Study, error) {
	s := &Study{Path: path}
	values, err := s.decode()
	if err != nil {
		return nil, err
	}
	top := &section{study: s, problems: &problem.List{}, values: values}
	s.Name = top.textOr("name", "Untitled study")
	s.Currency = top.textOr("currency", "units")
	s.readClasses(top)
	s.readNetwork(top.table("network"))
	s.readPeriods(top)
	s.readSolver(top.table("solver"))
	s.readScenarios(top)
	s.checkRunNames(top)
	s.readBase(top.table("base"))
	s.readOptions(top)
	s.readClosureHours(top)
	s.readRange(top)
	s.readOptimize(top)
	top.finish()
	return s, top.problems.Err()
}

func (s *Study) readSolver(sec *section) {
	s.Solver = assign.Options{
		Model:            readModel(sec, assign.UE),
		Algorithm:        assign.Algorithm(sec.choice("algorithm", string(assign.GP), "gp", "msa")),
		Gap:              sec.numberOr("gap", assign.DefaultGap, positive),
		MaxIterations:    sec.count("max_iterations", assign.DefaultMaxIterations),
		AllowUnreachable: sec.flag("allow_unreachable"),
	}
}

func readModel(sec *section, fallback assign.Model) assign.Model {
	return assign.Model(sec.choice("model", string(fallback), "ue", "sue", "so"))
}

func (s *Study) readBase(sec *section) {
	s.IgnoreBaseTolls = sec.flag("ignore_tolls")
	if !s.IgnoreBaseTolls {
		return
	}
	for _, c := range s.Classes {
		if c.Elasticity != 0 {
			sec.fault("ignore_tolls", fmt.Sprintf("cannot be combined with the elasticity %v of class %q", c.Elasticity, c.Name),
				"remove one of the two: elastic demand compares costs with those that drivers weigh in the base")
		}
	}
}

func (s *Study) readOptions(top *section) {
	s.Factors = top.table("emissions").file("factors")
	s.Counts = top.fileOrTable("counts")
	s.Receptors = top.fileOrTable("receptors")
	formats := top.table("export")
	s.ExportGMNS, s.ExportGeoJSON = formats.flag("gmns"), formats.flag("geojson") || !formats.has("geojson")
	synthetic := top.table("synthetic")
	s.SyntheticDemand = synthetic.texts("demand")
	s.SyntheticPrices = synthetic.texts("prices")
}

// Problem returns a fault at a place in the study file.
func (s *Study) Problem(place, what, remedy string) error {
	return problem.New(s.Path, place, what, remedy)
}

// Files lists every file that the study names, each once.
func (s *Study) Files() []File {
	files := slices.Concat(s.Network.Files(), s.DemandFiles(), []File{s.Factors, s.Counts, s.Receptors})
	if s.ClosureHours != nil {
		files = append(files, s.ClosureHours.Profile)
	}
	return distinct(files)
}
