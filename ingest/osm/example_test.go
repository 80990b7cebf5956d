package osm_test

import (
	"context"
	"fmt"
	"log"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest/osm"
)

func ExampleRead() {
	classes := []graph.Class{graph.NewClass("car", graph.Car), graph.NewClass("truck", graph.Truck)}
	extract, _, err := osm.Read(context.Background(), "testdata/crossroads.osm", classes, osm.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, link := range extract.Network.Links {
		if truck := link.Use[1]; !truck.Open() {
			fmt.Printf("%s, %s: %s of %g m\n", link.ID, link.Name, truck.Ban, link.MaxHeightM)
		}
	}
	// Output:
	// w11_2_4, Mühlenstraße: height limit of 3.5 m
	// w11_4_2, Mühlenstraße: height limit of 3.5 m
}
