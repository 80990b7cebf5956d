package locate_test

import (
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest/locate"
)

func Example() {
	net := &graph.Network{
		CRS: graph.WGS84, HasCoordinates: true,
		Nodes: []graph.Node{{ID: "south", Point: orb.Point{-8.5, 41.2}}, {ID: "north", Point: orb.Point{-8.5, 41.3}}},
		Links: []graph.Link{{ID: "7", Ref: "A 3", From: 0, To: 1, LengthKm: 11.1}},
	}
	works := locate.Place{Ref: "A3", From: &orb.Point{-8.5, 41.22}, To: &orb.Point{-8.5, 41.25}}

	split, _, err := locate.Split(net, []locate.Place{works})
	if err != nil {
		log.Fatal(err)
	}
	links, err := locate.Find(split, works)
	if err != nil {
		log.Fatal(err)
	}
	for _, link := range links {
		fmt.Printf("link %s, %.2f km\n", split.Links[link].ID, split.Links[link].LengthKm)
	}
	// Output: link 7.2, 3.33 km
}
