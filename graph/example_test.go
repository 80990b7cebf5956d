package graph_test

import (
	"fmt"

	"github.com/divert-gis/divert/graph"
)

// A temporary height limit sends trucks off the motorway, and leaves cars on it.
func ExampleOverlay_Apply() {
	classes := []graph.Class{graph.NewClass("car", graph.Car), graph.NewClass("truck", graph.Truck)}
	road := func(ref string, from, to graph.NodeIndex, timeH float64) graph.Link {
		return graph.Link{Ref: ref, From: from, To: to, Use: []graph.Use{{FreeFlowH: timeH}, {FreeFlowH: timeH}}}
	}
	base := &graph.Network{
		Nodes: []graph.Node{{ID: "west"}, {ID: "village"}, {ID: "east"}},
		Links: []graph.Link{road("M1", 0, 2, 0.1), road("B2", 0, 1, 0.1), road("B3", 1, 2, 0.1)},
	}
	works := graph.Overlay{WorkZones: []graph.WorkZone{{Links: []graph.LinkIndex{0}, MaxHeightM: 3.5}}}.Apply(base, classes)

	for class, c := range classes {
		var timeH []float64
		for _, link := range works.Links {
			timeH = append(timeH, link.Use[class].FreeFlowH)
		}
		route, _ := graph.NewRouter(works, class).Route(0, 2, timeH)
		var refs []string
		for _, link := range route {
			refs = append(refs, works.Links[link].Ref)
		}
		fmt.Println(c.Name, refs)
	}
	// Output:
	// car [M1]
	// truck [B2 B3]
}
