package linktable_test

import (
	"fmt"
	"log"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest/linktable"
)

func ExampleRead() {
	classes := []graph.Class{graph.NewClass("truck", graph.Truck)}
	net, _, err := linktable.Read("testdata/links.csv", "", classes, linktable.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, link := range net.Links {
		fmt.Printf("%s: %.1f min, toll %.2f\n", link.ID, 60*link.Use[0].FreeFlowH, link.Use[0].Toll())
	}
	// Output:
	// main: 7.2 min, toll 3.00
	// old: 15.0 min, toll 0.00
}
