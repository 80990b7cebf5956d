package assign_test

import (
	"context"
	"fmt"
	"log"

	"github.com/divert-gis/divert/assign"
	"github.com/divert-gis/divert/graph"
)

// Works halve the capacity of a motorway that has a slower road beside it.
func ExampleSolve() {
	car := graph.NewClass("car", graph.Car)
	net := &graph.Network{
		Nodes: []graph.Node{{ID: "west"}, {ID: "east"}},
		Zones: []graph.Zone{{ID: "west", Node: 0}, {ID: "east", Node: 1}},
		Links: []graph.Link{
			{ID: "motorway", From: 0, To: 1, LengthKm: 20, CapacityPCU: 4000, Use: []graph.Use{{FreeFlowH: 10.0 / 60}}},
			{ID: "old road", From: 0, To: 1, LengthKm: 18, CapacityPCU: 1500, Use: []graph.Use{{FreeFlowH: 15.0 / 60}}},
		},
	}
	p := assign.Problem{Network: net, Classes: []graph.Class{car}, Demand: []graph.Demand{{{Origin: 0, Destination: 1, FlowVeh: 3600}}}}
	base, err := assign.Solve(context.Background(), p, assign.Options{})
	if err != nil {
		log.Fatal(err)
	}

	works := graph.Overlay{WorkZones: []graph.WorkZone{{Links: []graph.LinkIndex{0}, CapacityPCU: 2000}}}
	p.Network = works.Apply(net, p.Classes)
	diverted, err := assign.Solve(context.Background(), p, assign.Options{Start: base})
	if err != nil {
		log.Fatal(err)
	}
	for i, l := range net.Links {
		c := &diverted.Classes[0]
		fmt.Printf("%s: %.0f cars before, %.0f during, %.1f minutes\n", l.ID, base.Classes[0].FlowVeh[i], c.FlowVeh[i], 60*c.TimeH[i])
	}
	// Output:
	// motorway: 3600 cars before, 2735 during, 15.2 minutes
	// old road: 0 cars before, 865 during, 15.2 minutes
}
