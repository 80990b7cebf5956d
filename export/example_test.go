package export_test

import (
	"context"
	"log"
	"os"

	"github.com/paulmach/orb"

	"github.com/divert-gis/divert/export"
	"github.com/divert-gis/divert/graph"
)

func Example() {
	towns := []struct {
		name  string
		trips float64
		point orb.Point
	}{
		{"Maia", 1250, orb.Point{-8.62088, 41.23341}},
		{"Trofa", 412.5, orb.Point{-8.55958, 41.33769}},
	}
	layer := &export.Layer{
		Name: "towns",
		Rows: len(towns),
		Columns: []export.Column{
			export.Text("name", "Town", func(row int) string { return towns[row].name }),
			export.Real("trips", "Trips (veh/h)", func(row int) float64 { return towns[row].trips }),
		},
		Shape:    export.Points,
		Geometry: func(row int) orb.Geometry { return towns[row].point },
	}
	if err := export.WriteGeoJSON(context.Background(), os.Stdout, layer, graph.WGS84); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"type":"FeatureCollection","name":"towns","features":[
	// {"type":"Feature","id":1,"properties":{"name":"Maia","trips":1250.0},"geometry":{"type":"Point","coordinates":[-8.62088,41.23341]}},
	// {"type":"Feature","id":2,"properties":{"name":"Trofa","trips":412.5},"geometry":{"type":"Point","coordinates":[-8.55958,41.33769]}}
	// ]}
}
