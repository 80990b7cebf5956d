// Package closure finds the hours of the day in which a scenario's works may
// stand, by solving each hour of a demand profile with and without them.
package closure

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/divert-gis/divert/assign"
	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/internal/analysis"
	"github.com/divert-gis/divert/internal/model"
	"github.com/divert-gis/divert/internal/queue"
	"github.com/divert-gis/divert/internal/roads"
	"github.com/divert-gis/divert/internal/simulate"
)

// The limits of a study that sets none.
const (
	DefaultMaxQueueKm = 2
	DefaultMaxWaitMin = 10
)

// hour is all that is kept of the two runs of one hour.
type hour struct {
	impact    analysis.Cost
	converged bool
	// normal and works are indexed by site.
	normal, works []queue.Step
}

// plan is one scenario's hours, by level of demand.
type plan struct {
	scenario int
	sites    []queue.Site
	hours    []hour
}

// Tables returns, for each of the scenarios given by index, a table for each day
// type of m.ClosureHours. Hours with the same factors are solved once. Each base
// begins from options.Start, so a table does not depend on the other scenarios.
func Tables(ctx context.Context, m *model.Model, scenarios []int, options assign.Options) ([][]analysis.ClosureTable, error) {
	atlas, levels := roads.NewAtlas(m.Network), levelsOf(m)
	plans := make([]plan, len(scenarios))
	for i, scenario := range scenarios {
		plans[i].scenario = scenario
	}
	for _, factors := range levels {
		hourly := withDemand(m, factors)
		base, err := simulate.Run(ctx, hourly, model.BaseOf(0), nil, options)
		for i := 0; i < len(plans) && err == nil; i++ {
			err = plans[i].solve(ctx, hourly, atlas, base, options)
		}
		if err != nil {
			return nil, fmt.Errorf("closure hours, with demand factors %v: %w", factors, err)
		}
	}
	tables := make([][]analysis.ClosureTable, len(plans))
	for i, p := range plans {
		for _, profile := range m.ClosureHours.Profiles {
			d := day{limits: m.ClosureHours, classes: m.Classes, sites: p.sites}
			for at, factors := range profile.Factors {
				d.hours[at] = &p.hours[slices.IndexFunc(levels, func(l []float64) bool { return slices.Equal(l, factors) })]
			}
			tables[i] = append(tables[i], d.table(profile.DayType))
		}
	}
	return tables, nil
}

// levelsOf lists the distinct factors by class, heaviest traffic first.
func levelsOf(m *model.Model) [][]float64 {
	var levels [][]float64
	for _, profile := range m.ClosureHours.Profiles {
		levels = append(levels, profile.Factors[:]...)
	}
	classPCU := make([]float64, len(m.Classes))
	for class, demand := range m.Periods[m.ClosureHours.Period].Demand {
		classPCU[class] = m.Classes[class].PCE * demand.TotalVeh()
	}
	pcu := func(factors []float64) float64 {
		total := 0.0
		for class, factor := range factors {
			total += factor * classPCU[class]
		}
		return total
	}
	slices.SortFunc(levels, func(a, b []float64) int { return cmp.Or(cmp.Compare(pcu(b), pcu(a)), slices.Compare(a, b)) })
	return slices.CompactFunc(levels, slices.Equal)
}

// withDemand returns a model whose only period is one hour of the profile.
func withDemand(m *model.Model, factors []float64) *model.Model {
	demand := make([]graph.Demand, len(factors))
	for class, factor := range factors {
		demand[class] = m.Periods[m.ClosureHours.Period].Demand[class].Scaled(factor)
	}
	hourly := *m
	hourly.Periods = []model.Period{{Hours: 1, Demand: demand}}
	return &hourly
}

// solve adds an hour. The first, which is the busiest, decides where queues form.
func (p *plan) solve(ctx context.Context, m *model.Model, atlas *roads.Atlas, base *model.Run, options assign.Options) error {
	run, err := simulate.Run(ctx, m, model.RunID{Kind: model.Diverted, Scenario: p.scenario}, base, options)
	if err != nil {
		return err
	}
	if len(p.hours) == 0 {
		p.sites = queue.Sites(m, atlas, p.scenario, []queue.Spell{{Hours: 1, Base: base, Works: run}})
	}
	h := hour{impact: analysis.HourImpact(m, base, run).Cost, converged: base.Result.Converged() && run.Result.Converged()}
	for i := range p.sites {
		h.normal, h.works = append(h.normal, p.sites[i].Step(base, 1)), append(h.works, p.sites[i].Step(run, 1))
	}
	p.hours = append(p.hours, h)
	return nil
}
