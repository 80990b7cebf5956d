package tntp_test

import (
	"fmt"
	"log"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest/tntp"
)

func Example() {
	classes := []graph.Class{graph.NewClass("car", graph.Car)}
	net, _, err := tntp.ReadNetwork("testdata/bypass_net.tntp", classes, tntp.Options{TollWeight: 0.02})
	if err != nil {
		log.Fatal(err)
	}
	demand, zones, _, err := tntp.ReadDemand("testdata/bypass_trips.tntp")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(net.Links), "links,", zones, "zones,", demand.TotalVeh(), "trips")
	// Output: 4 links, 2 zones, 3012.5 trips
}
