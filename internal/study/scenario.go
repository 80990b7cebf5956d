package study

import (
	"fmt"

	"github.com/divert-gis/divert/assign"
	"github.com/divert-gis/divert/graph"
)

const maxScenarios = 500

// Scenario is a [[scenario]] table.
type Scenario struct {
	Name, Label string
	Days        float64
	// Periods lists, by index, those in which the works stand.
	Periods []int
	// Model is empty where the solver's applies.
	Model     assign.Model
	WorkZones []WorkZone
	Tolls     []Toll
	Bans      []Ban
	Detours   []Detour

	// source is the table as the study file has it.
	source map[string]any
}

// Ban is a [[scenario.ban]] table: a road that some classes may not use.
type Ban struct {
	Place   Place
	Classes []int
}

// Toll is a [[scenario.toll]] table.
type Toll struct {
	Place Place
	// Change has no links yet.
	Change graph.TollChange
}

func (s *Study) readScenarios(top *section) {
	taken := names{"base": "the run before the works"}
	for _, sec := range top.tables("scenario") {
		s.Scenarios = append(s.Scenarios, s.readScenario(sec, taken))
	}
	if len(s.Scenarios) > maxScenarios {
		top.fault("scenario", fmt.Sprintf("%d scenarios are more than the limit of %d", len(s.Scenarios), maxScenarios), "split the study")
	}
}

func (s *Study) readScenario(sec *section, taken names) Scenario {
	sc := Scenario{source: sec.values}
	sc.Name, sc.Label = taken.read(sec)
	sc.Days = sec.numberOr("days", 0, positive)
	sc.Model = readModel(sec, "")
	sc.Periods = sec.indices("periods", "period", s.periodNames())
	if sc.Periods == nil {
		for i := range s.Periods {
			sc.Periods = append(sc.Periods, i)
		}
	}
	for _, zone := range sec.tables("work_zone") {
		sc.WorkZones = append(sc.WorkZones, s.readWorkZone(zone))
	}
	for _, toll := range sec.tables("toll") {
		sc.Tolls = append(sc.Tolls, s.readToll(toll))
	}
	for _, ban := range sec.tables("ban") {
		sc.Bans = append(sc.Bans, s.readBan(ban))
	}
	sc.Detours = s.readDetours(sec)
	if len(sc.WorkZones)+len(sc.Tolls)+len(sc.Bans) == 0 && sc.Model == "" {
		s.Report.Warnf("scenario %s has no work_zone, toll, ban or model, so it changes nothing", sc.Name)
	}
	return sc
}

func (s *Study) readToll(sec *section) Toll {
	sec.oneOf("factor", "per_km")
	return Toll{readPlace(sec), graph.TollChange{
		Classes: sec.indices("class", "class", s.classNames()),
		Factor:  sec.number("factor", notNegative),
		PerKm:   sec.number("per_km", notNegative),
	}}
}

// readBan takes the trucks where the table names no class.
func (s *Study) readBan(sec *section) Ban {
	ban := Ban{readPlace(sec), sec.indices("class", "class", s.classNames())}
	if sec.has("class") {
		return ban
	}
	for i, c := range s.Classes {
		if c.Vehicle == graph.Truck {
			ban.Classes = append(ban.Classes, i)
		}
	}
	if ban.Classes == nil {
		sec.fault("class", "is missing, and the study has no trucks", "name the classes to ban")
	}
	return ban
}
