package gmns_test

import (
	"fmt"
	"log"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest/gmns"
)

func ExampleRead() {
	classes := []graph.Class{graph.NewClass("car", graph.Car), graph.NewClass("truck", graph.Truck)}
	net, _, err := gmns.Read("testdata/town", classes, gmns.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, link := range net.Links {
		car, truck := link.Use[0], link.Use[1]
		fmt.Printf("%s: %.3f km, %.0f pcu/h, %.0f min, toll %.2f, trucks %v\n", link.ID, link.LengthKm, link.CapacityPCU, 60*car.FreeFlowH, car.Toll(), truck.Open())
	}
	// Output:
	// high st: 1.609 km, 1800 pcu/h, 2 min, toll 0.00, trucks true
	// high st:back: 1.609 km, 1800 pcu/h, 2 min, toll 0.00, trucks true
	// bridge: 1.609 km, 6000 pcu/h, 1 min, toll 1.50, trucks false
}
