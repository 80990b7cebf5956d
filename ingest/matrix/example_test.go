package matrix_test

import (
	"fmt"
	"log"
	"os"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest/matrix"
)

// The file has a title, semicolons, decimal commas and a column of totals.
func ExampleRead() {
	m, _, err := matrix.Read("testdata/peak.csv", matrix.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.IDs(), m.Total())

	zones := []graph.Zone{{ID: "Süd"}, {ID: "Nord"}}
	demand, err := m.Demand(zones)
	if err != nil {
		log.Fatal(err)
	}
	if err := matrix.Write(os.Stdout, zones, demand); err != nil {
		log.Fatal(err)
	}
	// Output:
	// [Nord Süd] 2230.5
	// origin,destination,trips
	// Süd,Nord,980
	// Nord,Süd,1250.5
}
