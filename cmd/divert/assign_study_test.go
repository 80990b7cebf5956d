package main

import (
	"math"
	"path/filepath"
	"strings"
	"testing"
)

// choiceStudy runs the bypass study in two periods, with more keys for its cars
// and more tables at its end. It returns the output folder.
func choiceStudy(t *testing.T, carKeys, tables string) string {
	t.Helper()
	study := bypassStudy(t)
	text := strings.Replace(readText(t, study), "value_of_time = 18\n", "value_of_time = 18\n"+carKeys+"\n", 1)
	writeText(t, study, text+`
[[period]]
name = "peak"
hours = 2
demand_factor = 1.5

[[period]]
name = "day"
hours = 10
`+tables)
	divert(t, "run", study, "--gap", "1e-10")
	out := filepath.Join(filepath.Dir(study), "out")
	for name, run := range summaryRuns(t, out) {
		if !run.Converged && !strings.Contains(name, "no_diversion") {
			t.Errorf("%s did not converge", name)
		}
	}
	return out
}

func bypassLinks(t *testing.T, out, run string) map[string]csvRow {
	t.Helper()
	links := map[string]csvRow{}
	for _, row := range readRows(t, out, "csv", "links_"+run+".csv") {
		links[row["link_id"]] = row
	}
	return links
}

func TestAStudyChoosesByLogitWithEachClassesDispersion(t *testing.T) {
	out := choiceStudy(t, "dispersion = 0.5", "[solver]\nmodel = \"sue\"\n")
	for _, run := range []string{"base_day", "narrow_peak"} {
		links := bypassLinks(t, out, run)
		for class, c := range map[string]struct{ dispersion, valueOfTime, trips float64 }{"car": {0.5, 18, 2200}, "truck": {0.2, 40, 250}} {
			if run == "narrow_peak" {
				c.trips *= 1.5
			}
			cost := "cost_" + class
			savedMin := (links["v1"].number(cost) + links["v2"].number(cost) - links["m1"].number(cost)) / c.valueOfTime * 60
			// A few local trips come by way of the motorway too.
			got, want := links["m1"].number("flow_"+class), c.trips/(1+math.Exp(-c.dispersion*savedMin))
			if !near(got, want, map[string]float64{"car": 5, "truck": 1e-4}[class]) {
				t.Errorf("%s: %v of class %s take the motorway, want %v", run, got, class, want)
			}
		}
	}
	if flow := bypassLinks(t, out, "shut_day")["m1"].number("flow_pcu"); flow != 0 {
		t.Errorf("a closed link carries %v", flow)
	}
}

func TestAScenarioAloneCanSeekTheOptimum(t *testing.T) {
	out := choiceStudy(t, "", `
[[scenario]]
name = "managed"
model = "so"

[[scenario.work_zone]]
links = ["m1", "m2"]
capacity = 1500
`)
	total := func(run string) (cost float64) {
		for _, link := range bypassLinks(t, out, run) {
			cost += link.number("flow_car")*link.number("cost_car") + link.number("flow_truck")*link.number("cost_truck")
		}
		return cost
	}
	for _, period := range []string{"_peak", "_day"} {
		if managed, free := total("managed"+period), total("narrow"+period); !(managed < free) {
			t.Errorf("%s: the optimum costs %v, and the equilibrium %v", period, managed, free)
		}
	}
}

func TestElasticTripsReachTheSummary(t *testing.T) {
	out := choiceStudy(t, "elasticity = -0.4", "")
	runs := summaryRuns(t, out)
	for name, run := range runs {
		suppressed := run.number("car", "suppressed")
		if rest := run.number("car", "demand") - run.number("car", "assigned") - run.number("car", "intrazonal"); !near(rest, suppressed, 1e-6) ||
			(suppressed > 0) == (strings.HasPrefix(name, "base") || strings.Contains(name, "no_diversion")) || run.number("truck", "suppressed") != 0 {
			t.Errorf("%s: %v", name, run.Classes)
		}
	}
	base, works := bypassLinks(t, out, "base_day"), bypassLinks(t, out, "shut_day")
	before := min(base["m1"].number("cost_car"), base["v1"].number("cost_car")+base["v2"].number("cost_car"))
	answer := func(trips, now, was float64) float64 { return trips * math.Pow(now/was, -0.4) }
	want := answer(2200, works["v1"].number("cost_car")+works["v2"].number("cost_car"), before) +
		answer(100, works["v1"].number("cost_car"), base["v1"].number("cost_car"))
	if got := works["v1"].number("flow_car"); !near(got, want, 1e-3) {
		t.Errorf("%v cars enter the village, want %v", got, want)
	}
}
