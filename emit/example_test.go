package emit_test

import (
	"fmt"
	"log"

	"github.com/divert-gis/divert/emit"
	"github.com/divert-gis/divert/graph"
)

func Example() {
	fleet, err := emit.Builtin().Fleet([]emit.FleetEntry{
		{Category: "Passenger Cars", Fuel: "Petrol", Segment: "Mini", EuroStandard: "Euro 4", Technology: "GDI", Share: 0.8},
		{Fuel: emit.BatteryElectric, Share: 0.2},
	})
	if err != nil {
		log.Fatal(err)
	}
	// 1000 cars an hour crawl through 3 km of works at 15 km/h.
	net := &graph.Network{Links: []graph.Link{{LengthKm: 3}}}
	result := fleet.Emit(net, []float64{1000}, []float64{0.2})
	fmt.Printf("%.0f g of NOx an hour\n", result.Total()[emit.NOx])
	// Output: 202 g of NOx an hour
}
