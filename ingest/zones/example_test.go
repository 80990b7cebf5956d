package zones_test

import (
	"fmt"

	"github.com/paulmach/orb"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest/zones"
)

func Example() {
	// One two-way road, 8 km long, with coordinates in metres.
	road := func(id string, from, to graph.NodeIndex) graph.Link {
		return graph.Link{ID: id, From: from, To: to, LengthKm: 8, CapacityPCU: 1000, Use: []graph.Use{{FreeFlowH: 0.1}}}
	}
	net := &graph.Network{
		Nodes:          []graph.Node{{ID: "west"}, {ID: "east", Point: orb.Point{8000, 0}}},
		Links:          []graph.Link{road("1", 0, 1), road("2", 1, 0)},
		HasCoordinates: true,
	}
	sites := []zones.Site{
		{ID: "village", Point: orb.Point{0, 1000}},
		{ID: "border", Kind: graph.Gateway, Point: orb.Point{8500, 0}},
	}
	if _, err := zones.Connect(net, []graph.Class{graph.NewClass("car", graph.Car)}, sites); err != nil {
		fmt.Println(err)
		return
	}
	net, _ = zones.Trim(net, []float64{200, 200})
	for _, l := range net.Links[2:] {
		fmt.Printf("%s to %s: %.1f km, %.1f min\n", net.Nodes[l.From].ID, net.Nodes[l.To].ID, l.LengthKm, 60*l.Use[0].FreeFlowH)
	}
	// Output:
	// zone:village to west: 1.3 km, 3.9 min
	// west to zone:village: 1.3 km, 3.9 min
	// zone:border to east: 0.5 km, 0.4 min
	// east to zone:border: 0.5 km, 0.4 min
}
