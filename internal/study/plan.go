package study

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

// Plan is one choice of the measures in [Optimize].
type Plan struct {
	// Tolls follows the toll ranges. Nil leaves a toll as it is.
	Tolls []*float64
	// Bans follows the ban options.
	Bans    []bool
	Periods []int
}

// Days returns how long the works last in a plan's periods. The job takes the
// same hours of closure whenever it is done, so shorter shifts mean more days.
func (s *Study) Days(plan Plan) float64 {
	scenario := &s.Scenarios[s.Optimize.Scenario]
	if slices.Equal(plan.Periods, scenario.Periods) {
		return scenario.Days
	}
	return tidy(scenario.Days * s.Hours(scenario.Periods) / s.Hours(plan.Periods))
}

// Hours adds up the lengths of some periods.
func (s *Study) Hours(periods []int) (hours float64) {
	for _, period := range periods {
		hours += s.Periods[period].Hours
	}
	return hours
}

// PlanText writes a plan as a [[scenario]] that can be added to the study.
func (s *Study) PlanText(plan Plan) (string, error) {
	managed := &s.Scenarios[s.Optimize.Scenario]
	table := maps.Clone(managed.source)
	table["name"], table["label"] = s.freeName(managed.Name), managed.Label+" with measures"
	if !slices.Equal(plan.Periods, managed.Periods) {
		var names []string
		for _, period := range plan.Periods {
			names = append(names, s.Periods[period].Name)
		}
		if table["periods"] = names; managed.Days > 0 {
			table["days"] = s.Days(plan)
		}
	}
	add := func(key string, entry map[string]any) {
		delete(entry, "label")
		delete(entry, "step")
		table[key] = append(slices.Clone((&section{values: table}).list(key)), entry)
	}
	for i, toll := range s.Optimize.Tolls {
		if level := plan.Tolls[i]; level != nil {
			entry := maps.Clone(toll.source)
			entry[toll.Key] = *level
			add("toll", entry)
		}
	}
	for i, ban := range s.Optimize.Bans {
		if plan.Bans[i] {
			add("ban", maps.Clone(ban.source))
		}
	}
	text, err := toml.Marshal(map[string]any{"scenario": []any{table}})
	return string(text), err
}

// freeName returns a name for a plan that no scenario has.
func (s *Study) freeName(managed string) string {
	const suffixRoom = 10
	stem := managed[:min(len(managed), maxNameLength-suffixRoom)] + "_plan"
	name := stem
	for n := 2; slices.ContainsFunc(s.Scenarios, func(sc Scenario) bool { return strings.EqualFold(sc.Name, name) }); n++ {
		name = stem + strconv.Itoa(n)
	}
	return name
}
