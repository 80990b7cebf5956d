package main

import (
	"fmt"
	"strings"

	"github.com/divert-gis/divert/internal/analysis"
	"github.com/divert-gis/divert/internal/pipeline"
)

func againstBase(span analysis.Span) string {
	return "against base, " + map[analysis.Span]string{analysis.Hour: "per hour", analysis.Day: "per day", analysis.Works: "over the works"}[span]
}

// writeRanking lists the scenarios, cheapest first.
func writeRanking(text *strings.Builder, summary *pipeline.Summary) {
	ranking := summary.Ranking
	if len(ranking.Scenarios) == 0 {
		return
	}
	rows := [][]string{{againstBase(ranking.Span), "road-user cost, " + summary.Currency, "toll revenue", "longest queue, km", "longest wait, min"}}
	otherModel := map[string]string{}
	for _, s := range summary.Scenarios {
		if c := s.Busiest(); c.Diverted.Model != c.Base.Model {
			otherModel[s.Name] = fmt.Sprintf(" (model %s)", c.Diverted.Model)
		}
	}
	for _, s := range ranking.Scenarios {
		name := s.Scenario + otherModel[s.Scenario]
		if s.StrandedTrips > 0 {
			name += " (strands trips)"
		}
		rows = append(rows, []string{name, signed("%+.0f", s.Total), signed("%+.0f", s.TollRevenue),
			fmt.Sprintf("%.1f", s.MaxQueueKm), fmt.Sprintf("%.0f", s.MaxWaitMin)})
	}
	text.WriteString("\n" + columns(rows))
}
