package model_test

import (
	"strings"
	"testing"

	"github.com/divert-gis/divert/internal/model"
)

func TestAScenarioRunsOnlyInItsPeriods(t *testing.T) {
	for want, m := range map[string]*model.Model{
		"base shut_no_diversion shut": {Periods: []model.Period{{}}, Scenarios: []model.Scenario{{Name: "shut", Periods: []int{0}}}},
		"base_am base_pm shut_no_diversion_pm shut_pm": {
			Periods: []model.Period{{Name: "am"}, {Name: "pm"}}, Scenarios: []model.Scenario{{Name: "shut", Periods: []int{1}}},
		},
	} {
		var names []string
		for _, id := range m.RunIDs() {
			names = append(names, m.RunName(id))
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("the runs are %q, want %q", got, want)
		}
	}
}
