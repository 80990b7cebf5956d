package export_test

import (
	"context"
	"errors"
	"fmt"
	"image/color"
	"log"
	"os"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/divert-gis/divert/export"
	"github.com/divert-gis/divert/graph"
)

// A styled layer goes into a GeoPackage, and a QGIS project beside it opens on it.
func ExampleProject() {
	line := orb.LineString{{-8.5608, 41.2812}, {-8.5385, 41.2983}}
	red := export.Symbol{Colour: color.NRGBA{R: 178, G: 24, B: 43, A: 255}, SizeMM: 1.5}
	roads := &export.Layer{
		Name:     "roads",
		Rows:     1,
		Columns:  []export.Column{export.Real("vc", "Volume / capacity", func(int) float64 { return 1.2 })},
		Shape:    export.Lines,
		Geometry: func(int) orb.Geometry { return line },
		Style:    export.Style{Rules: []export.Rule{{Legend: "Over capacity", Filter: `"vc" > 1`, Symbols: []export.Symbol{red}}}},
	}
	geoPackage := export.GeoPackage{CRS: graph.WGS84, Layers: []*export.Layer{roads}}
	project := export.Project{
		Title: "Works", Source: "roads.gpkg", CRS: graph.WGS84, View: line.Bound().Pad(0.01),
		Entries: []export.Entry{{Layer: roads, On: true}},
	}

	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	file, err := os.Create(filepath.Join(dir, "roads.qgz"))
	if err == nil {
		err = errors.Join(project.Write(file), file.Close(), geoPackage.Write(context.Background(), filepath.Join(dir, project.Source)))
	}
	written, _ := os.ReadDir(dir)
	fmt.Println(written, err)
	// Output: [- roads.gpkg - roads.qgz] <nil>
}
