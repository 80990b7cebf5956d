package graph

import (
	"math"
	"reflect"
	"slices"
	"testing"
)

var carAndTruck = []Class{NewClass("car", Car), NewClass("truck", Truck)}

// threeRoads has parallel roads of 10 km with two lanes, tolled by the km and at a booth.
func threeRoads() *Network {
	n := &Network{Nodes: make([]Node, 2)}
	for range 3 {
		n.Links = append(n.Links, Link{To: 1, LengthKm: 10, Lanes: 2, CapacityPCU: 4000, Use: []Use{
			{FreeFlowH: 0.1, DistanceToll: 1, PointToll: 2},
			{FreeFlowH: 0.125, DistanceToll: 3, PointToll: 4, CapacityVeh: 1600},
		}})
	}
	return n
}

func TestLayoutCapacity(t *testing.T) {
	// Worked by hand from the Highway Capacity Manual's formula; the first is its usual example.
	for _, c := range []struct {
		layout          Layout
		normalLanes     float64
		wantCapacityPCU float64
	}{
		{Layout{LanesOpen: 1, Cones: true, Rural: true}, 2, 1630},
		{Layout{LanesOpen: 1}, 4, 2061},
		{Layout{LanesOpen: 2, Night: true, ClearanceM: 0.6096}, 3, 4472},
		{Layout{LanesOpen: 3, ClearanceM: 10}, 3, 7447},
	} {
		if got := c.layout.CapacityPCU(c.normalLanes); math.Round(got) != c.wantCapacityPCU {
			t.Errorf("%+v of %v lanes: %v pcu/h, want %v", c.layout, c.normalLanes, got, c.wantCapacityPCU)
		}
	}
}

func TestAWorkZoneScalesCapacitiesAndLeavesTheBaseAlone(t *testing.T) {
	base := threeRoads()
	works := Overlay{WorkZones: []WorkZone{
		{Links: []LinkIndex{0}, CapacityPCU: 1000, SpeedKmh: []float64{0, 50}},
		{Links: []LinkIndex{1}, Layout: Layout{LanesOpen: 2}},
	}}.Apply(base, carAndTruck)
	if l := works.Links[0]; l.CapacityPCU != 1000 || l.Use[1].CapacityVeh != 400 || l.Use[0].FreeFlowH != 0.1 || l.Use[1].FreeFlowH != 0.2 {
		t.Errorf("the narrowed link is %+v", l)
	}
	if got := works.Links[1].CapacityPCU; got != 4000 {
		t.Errorf("works raise the capacity to %v", got)
	}
	if !reflect.DeepEqual(base, threeRoads()) || !reflect.DeepEqual(works.Links[2], base.Links[2]) {
		t.Error("the overlay changed what it does not cover")
	}
}

func TestClosuresLimitsAndBans(t *testing.T) {
	first := []LinkIndex{0}
	for name, c := range map[string]struct {
		overlay Overlay
		want    [2]Ban
	}{
		"closed":       {Overlay{WorkZones: []WorkZone{{Links: first, Closed: true}}}, [2]Ban{BanWorks, BanWorks}},
		"closed to":    {Overlay{WorkZones: []WorkZone{{Links: first, ClosedTo: []int{0}}}}, [2]Ban{BanWorks, NoBan}},
		"weight":       {Overlay{WorkZones: []WorkZone{{Links: first, MaxWeightT: 7.5}}}, [2]Ban{NoBan, BanWeight}},
		"height":       {Overlay{WorkZones: []WorkZone{{Links: first, MaxHeightM: 3.9}}}, [2]Ban{NoBan, BanHeight}},
		"at the limit": {Overlay{WorkZones: []WorkZone{{Links: first, MaxHeightM: 4, MaxWeightT: 40}}}, [2]Ban{}},
		"overlap":      {Overlay{WorkZones: []WorkZone{{Links: first, Closed: true}, {Links: first, CapacityPCU: 900}}}, [2]Ban{BanWorks, BanWorks}},
		"ban":          {Overlay{Bans: []Closure{{Links: first, Classes: []int{1}}}}, [2]Ban{NoBan, BanWorks}},
	} {
		use := c.overlay.Apply(threeRoads(), carAndTruck).Links[0].Use
		if got := [2]Ban{use[0].Ban, use[1].Ban}; got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestTollChanges(t *testing.T) {
	half, rate := 0.5, 0.25
	works := Overlay{Tolls: []TollChange{
		{Links: []LinkIndex{0, 0}, Factor: &half},
		{Links: []LinkIndex{1}, Classes: []int{1}, PerKm: &rate},
	}}.Apply(threeRoads(), carAndTruck)
	var got []float64
	for _, l := range works.Links {
		got = append(got, l.Use[0].Toll(), l.Use[1].Toll())
	}
	if want := []float64{1.5, 3.5, 3, 6.5, 3, 7}; !slices.Equal(got, want) {
		t.Errorf("tolls %v, want %v", got, want)
	}
}

func TestTheSiteIsTheWorksOrElseTheMeasures(t *testing.T) {
	o := Overlay{Tolls: []TollChange{{Links: []LinkIndex{2, 1}}}, Bans: []Closure{{Links: []LinkIndex{1}}}}
	if got := o.SiteLinks(); !slices.Equal(got, []LinkIndex{1, 2}) {
		t.Errorf("without works: %v", got)
	}
	o.WorkZones = []WorkZone{{Links: []LinkIndex{0}}}
	if got := o.SiteLinks(); !slices.Equal(got, []LinkIndex{0}) {
		t.Errorf("with works: %v", got)
	}
}
