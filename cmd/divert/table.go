package main

import (
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"github.com/divert-gis/divert/emit"
	"github.com/divert-gis/divert/internal/analysis"
	"github.com/divert-gis/divert/internal/model"
	"github.com/divert-gis/divert/internal/pipeline"
)

// summarise prints the runs as the stages so far have left them.
func summarise(cmd *cobra.Command, flags *studyFlags, p *pipeline.Pipeline, ui *progress) error {
	summary, err := p.Summarise(cmd.Context())
	if err != nil {
		return err
	}
	ui.Done()
	return printSummary(cmd, flags, summary)
}

// printSummary prints, for each scenario and period, its runs side by side.
func printSummary(cmd *cobra.Command, flags *studyFlags, s *pipeline.Summary) error {
	if flags.json {
		return printJSON(cmd, s)
	}
	var text strings.Builder
	fmt.Fprintf(&text, "\n%s\n", s.Name)
	if s.Synthetic.Demand || s.Synthetic.Prices {
		text.WriteString("These figures rest on synthetic demand or prices, and are illustrative.\n")
	}
	compared := map[*analysis.RunTotals]bool{}
	var tables []runTable
	for _, scenario := range s.Scenarios {
		for _, c := range scenario.Periods {
			compared[c.Base] = true
			tables = append(tables, runTable{s.Model(), []*analysis.RunTotals{c.Base, c.NoDiversion, c.Diverted},
				[]analysis.WorkZoneState{c.WorkZone.Base, c.WorkZone.NoDiversion, c.WorkZone.Diverted}})
		}
	}
	for _, run := range s.Runs {
		if run.Kind == model.Base && !compared[run] {
			tables = append(tables, runTable{model: s.Model(), runs: []*analysis.RunTotals{run}})
		}
	}
	for _, table := range tables {
		text.WriteString("\n" + columns(table.rows()))
	}
	writeRanking(&text, s)
	writeFit(&text, "fit of the base", s.Counts)
	_, err := fmt.Fprintln(cmd.OutOrStdout(), printable(text.String()))
	return err
}

// runTable is a base run alone, or with a scenario's two runs.
type runTable struct {
	model *model.Model
	runs  []*analysis.RunTotals
	// zones follows runs.
	zones []analysis.WorkZoneState
}

func (t runTable) rows() [][]string {
	header := t.row("per hour", func(r *analysis.RunTotals) string { return r.Name })
	if len(t.runs) > 1 {
		header = append(header, "with diversion")
	}
	rows := [][]string{header, t.row("gap", gapOf)}
	add := func(label, format string, value func(run int) float64) {
		if row := t.measure(label, format, value); row != nil {
			rows = append(rows, row)
		}
	}
	if t.zones != nil && t.zones[0].Links > 0 {
		open := func(run int, v float64) float64 {
			if t.zones[run].OpenLinks == 0 {
				return math.NaN()
			}
			return v
		}
		add("work-zone V/C, median", "%.2f", func(i int) float64 { return open(i, t.zones[i].MedianVC) })
		add("work-zone V/C, highest", "%.2f", func(i int) float64 { return open(i, t.zones[i].MaxVC) })
		for _, class := range t.model.Classes {
			add("work-zone km/h, "+class.Name, "%.1f", func(i int) float64 {
				if speedKmh, open := t.zones[i].MedianSpeedKmh[class.Name]; open {
					return speedKmh
				}
				return math.NaN()
			})
		}
	}
	add("vehicle-hours", "%.1f", func(i int) float64 { return t.runs[i].VehicleHours })
	add("vehicle-km", "%.0f", func(i int) float64 { return t.runs[i].VehicleKm })
	add("tolls, "+t.model.Currency, "%.0f", func(i int) float64 { return t.runs[i].TollRevenue })
	if t.runs[0].Run.Emissions == nil {
		return rows
	}
	for _, pollutant := range emit.Pollutants() {
		format := "%.3f"
		if pollutant == emit.CO2 {
			format = "%.0f"
		}
		add(pollutant.String()+", kg", format, func(i int) float64 { return t.runs[i].Emissions[pollutant] / 1000 })
	}
	return rows
}

func gapOf(r *analysis.RunTotals) string {
	switch {
	case r.Kind == model.NoDiversion:
		return "routes kept"
	case !r.Converged:
		return fmt.Sprintf("not converged %.1e", r.Gap)
	}
	return fmt.Sprintf("%.1e", r.Gap)
}

func (t runTable) row(label string, cell func(*analysis.RunTotals) string) []string {
	row := []string{label}
	for _, run := range t.runs {
		row = append(row, cell(run))
	}
	return row
}

// measure returns a row that ends with the change from the run without diversion
// to the run with it. NaN stands for closed; a row that is all closed is nil.
func (t runTable) measure(label, format string, value func(run int) float64) []string {
	row, shown := []string{label}, false
	for run := range t.runs {
		if v := value(run); math.IsNaN(v) {
			row = append(row, "closed")
		} else {
			row, shown = append(row, fmt.Sprintf(format, v)), true
		}
	}
	if !shown {
		return nil
	}
	if len(t.runs) > 1 && value(1) > 0 && !math.IsNaN(value(2)) {
		row = append(row, signed("%+.1f", 100*(value(2)/value(1)-1))+"%")
	}
	return row
}

// signed drops the sign of a change that rounds to zero.
func signed(format string, change float64) string {
	text := fmt.Sprintf(format, change)
	if !strings.ContainsAny(text, "123456789") {
		return strings.TrimLeft(text, "+-")
	}
	return text
}

// columns aligns the first column left, and the others right.
func columns(rows [][]string) string {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, row := range rows {
		fmt.Fprintf(&text, "%-*s", widths[0], row[0])
		for i := 1; i < len(row); i++ {
			fmt.Fprintf(&text, "  %*s", widths[i], row[i])
		}
		text.WriteString("\n")
	}
	return text.String()
}
