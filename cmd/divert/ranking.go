package main

import (
	"fmt"
	"strings"

	"github.com/divert-gis/divert/internal/analysis"
)

func againstBase(span analysis.Span) string {
	return "against base, " + map[analysis.Span]string{analysis.Hour: "per hour", analysis.Day: "per day", analysis.Works: "over the works"}[span]
}

// writeRanking lists the scenarios, cheapest first.
func writeRanking(text *strings.Builder, ranking analysis.Ranking, currency string) {
	if len(ranking.Scenarios) == 0 {
		return
	}
	rows := [][]string{{againstBase(ranking.Span), "road-user cost, " + currency, "toll revenue", "longest queue, km", "longest wait, min"}}
	for _, s := range ranking.Scenarios {
		name := s.Scenario
		if s.StrandedTrips > 0 {
			name += " (strands trips)"
		}
		rows = append(rows, []string{name, signed("%+.0f", s.Total), signed("%+.0f", s.TollRevenue),
			fmt.Sprintf("%.1f", s.MaxQueueKm), fmt.Sprintf("%.0f", s.MaxWaitMin)})
	}
	text.WriteString("\n")
	_ = printColumns(text, rows) // a strings.Builder takes anything
}
