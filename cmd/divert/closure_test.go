package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// portoDay returns the Porto study with one_lane alone, and an illustrative
// weekday in which no two hours are alike.
func portoDay(tb testing.TB) string {
	tb.Helper()
	study := portoStudy(tb)
	oneLane, _, _ := strings.Cut(readText(tb, study), "[[scenario]]\nname = \"north_closed\"")
	writeText(tb, study, oneLane+"[closure_hours]\nprofile = \"profile.csv\"\nmax_queue_km = 2\nmax_wait_min = 10\n")
	cars := []float64{.13, .08, .06, .07, .1, .24, .67, 1.41, 1.6, 1.25, .99, .96, 1.01, 1.04, 1.06, 1.14, 1.33, 1.55, 1.49, 1.09, .72, .48, .35, .21}
	trucks := []float64{.2, .2, .2, .3, .4, .7, 1.1, 1.3, 1.4, 1.5, 1.5, 1.5, 1.3, 1.3, 1.5, 1.4, 1.3, 1.1, .9, .7, .5, .4, .3, .2}
	profile := "hour,car,truck\n"
	for hour := range cars {
		profile += fmt.Sprintf("%d,%v,%v\n", hour, cars[hour], trucks[hour])
	}
	writeText(tb, filepath.Join(filepath.Dir(study), "profile.csv"), profile)
	return study
}

func TestPortoMayLoseALaneAtNightButNotInThePeak(t *testing.T) {
	study := portoDay(t)
	f := runFindings(t, study)
	for hour, allowed := range map[int]bool{22: true, 0: true, 3: true, 5: true, 7: false, 8: false, 17: false, 18: false} {
		f.want(fmt.Sprint("scenarios.0.closure_hours.0.hours.", hour), map[string]any{"allowed": allowed, "converged": true})
	}
	start, _ := f.at("scenarios.0.closure_hours.0.windows.0.start_hour").(float64)
	end, _ := f.at("scenarios.0.closure_hours.0.windows.0.end_hour").(float64)
	if start < 19 || start > 20 || end != 7 {
		t.Errorf("the longest window is from %v to %v, want the night", start, end)
	}

	t.Run("select-link flows add up", func(t *testing.T) {
		links := map[string]csvRow{}
		for _, link := range readRows(t, f.out, "csv", "links_one_lane.csv") {
			links[link["link_id"]] = link
		}
		selected := readRows(t, f.out, "csv", "select_link_one_lane.csv")
		for _, row := range selected {
			for _, class := range []string{"car", "truck"} {
				if link := links[row["link_id"]]; row.number("during_"+class)+row.number("other_during_"+class) != link.number("flow_"+class) {
					t.Fatalf("%v does not add up to %v", row, link)
				}
			}
		}
		if len(selected) < 100 {
			t.Errorf("only %d links carry the selected traffic", len(selected))
		}
	})

	t.Run("new limits solve nothing", func(t *testing.T) {
		writeText(t, study, strings.NewReplacer("max_queue_km = 2", "max_queue_km = 20", "max_wait_min = 10", "max_wait_min = 60").Replace(readText(t, study)))
		if o := divert(t, "solve", study); !strings.Contains(o.stderr, "solve: current, skipped") {
			t.Error(o.stderr)
		}
	})
}

// BenchmarkClosureHoursOnPorto reads the extract and solves the study and its 24
// hours, each as a base, with diversion and without.
func BenchmarkClosureHoursOnPorto(b *testing.B) {
	study := portoDay(b)
	for b.Loop() {
		divert(b, "solve", study, "--out", b.TempDir())
	}
}
