package pipeline

import (
	"context"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest"
	"github.com/divert-gis/divert/ingest/counts"
	"github.com/divert-gis/divert/ingest/zones"
	"github.com/divert-gis/divert/internal/model"
)

// modelBuilder finds on a network what a study describes. It stores nothing,
// since all of it is quick, and goes on past a fault to find the rest.
type modelBuilder struct {
	*inputs
	gatherer
	*model.Model
}

// buildModel returns as much of a model as it can. The demand may be nil.
func (in *inputs) buildModel(ctx context.Context, a *attached, extractReceptors []graph.Receptor, report *ingest.Report) (*model.Model, error) {
	b := &modelBuilder{inputs: in, gatherer: gatherer{report: report}, Model: in.study.Outline()}
	b.Network = a.net
	for period, demand := range a.demand {
		b.Periods[period].Demand = demand
	}
	b.placeScenarios()
	b.findDetours()
	b.readClosureHours()
	b.takeRanges()
	b.readReceptors(ctx, extractReceptors)
	b.readCounts()
	b.measures() // only for its faults and warnings
	return b.Model, b.problems.Err()
}

func (b *modelBuilder) readReceptors(ctx context.Context, fromExtract []graph.Receptor) {
	b.Receptors = fromExtract
	if file := b.study.Receptors; b.readable(file) {
		receptors, report, err := zones.ReadReceptorsIn(ctx, file.Path, b.Network.CRS)
		b.take(report, err)
		b.Receptors = receptors
	}
}

func (b *modelBuilder) readCounts() {
	if !b.readable(b.study.Counts) {
		return
	}
	var periods []string
	for _, period := range b.Periods {
		periods = append(periods, period.Name)
	}
	read, report, err := counts.Read(b.study.Counts.Path, b.Network, b.Classes, periods)
	b.take(report, err)
	b.Counts = read
}
