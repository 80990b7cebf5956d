package export_test

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"math"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"pgregory.net/rapid"

	"github.com/divert-gis/divert/export"
	"github.com/divert-gis/divert/graph"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func at[T any](values ...T) func(int) T { return func(row int) T { return values[row] } }

func TestCSVGuardsFormulasAndKeepsNumbers(t *testing.T) {
	layer := &export.Layer{Name: "t", Rows: 6, Columns: []export.Column{
		export.Text("=head", "", at("=1+1", "@SUM(A1)", "-5", "广深高速", "a;\"b\"\n", "")),
		export.Real("v", "", at(-1.5, math.NaN(), math.Inf(1), math.Copysign(0, -1), 1e-9, 3)),
		export.Flag("f", "", at(true, false, true, true, true, true)).Where(func(row int) bool { return row < 2 }),
	}}
	var out bytes.Buffer
	must(t, export.WriteCSV(t.Context(), &out, layer))
	want := "\uFEFFfid,'=head,v,f\n1,'=1+1,-1.5,1\n2,'@SUM(A1),,0\n3,-5,,\n4,广深高速,0.0,\n5,\"a;\"\"b\"\"\n\",1e-09,\n6,,3.0,\n"
	if out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &out, want)
	}
}

func TestAnyValueReadsBackFromCSVAndGeoJSON(t *testing.T) {
	texts, numbers := rapid.String(), rapid.Float64()
	for seed := range 500 {
		text, number := "x"+texts.Example(seed), numbers.Example(seed)
		layer := &export.Layer{Name: "t", Rows: 1, Columns: []export.Column{export.Text(`a"\`, "", at(text)), export.Real("v", "", at(number))}}
		want := strings.ReplaceAll(text, "\x00", "\uFFFD")

		var out bytes.Buffer
		must(t, export.WriteGeoJSON(t.Context(), &out, layer, graph.WGS84))
		collection, err := geojson.UnmarshalFeatureCollection(out.Bytes())
		must(t, err)
		if got := collection.Features[0].Properties; got[`a"\`] != want || got["v"] != number {
			t.Fatalf("GeoJSON gave %v for %q and %v", got, text, number)
		}

		out.Reset()
		must(t, export.WriteCSV(t.Context(), &out, layer))
		rows, err := csv.NewReader(&out).ReadAll()
		must(t, err)
		got, err := strconv.ParseFloat(rows[1][2], 64)
		must(t, err)
		if rows[1][1] != strings.ReplaceAll(want, "\r\n", "\n") || got != number {
			t.Fatalf("CSV gave %q for %q and %v", rows[1], text, number)
		}
	}
}

func TestGeoJSONWindsRingsAndLeavesTheSourceAlone(t *testing.T) {
	clockwise := orb.Ring{{0, 0}, {0, 4}, {4, 4}, {4, 0}, {0, 0}}
	anticlockwise := orb.Ring{{1, 1}, {2, 1}, {2, 2}, {1, 1}}
	area := orb.MultiPolygon{{clockwise, anticlockwise}, {anticlockwise}}
	before := area.Clone()
	var out bytes.Buffer
	must(t, export.WriteGeoJSON(t.Context(), &out, &export.Layer{Name: "t", Rows: 1, Shape: export.Areas, Geometry: at[orb.Geometry](area)}, graph.WGS84))
	collection, err := geojson.UnmarshalFeatureCollection(out.Bytes())
	must(t, err)
	got := collection.Features[0].Geometry.(orb.MultiPolygon)
	if got[0][0].Orientation() != orb.CCW || got[0][1].Orientation() != orb.CW || got[1][0].Orientation() != orb.CCW {
		t.Errorf("rings are wound wrongly: %v", got)
	}
	if !area.Equal(before) {
		t.Error("the layer's own geometry was changed")
	}
}

func TestGeoJSONRoundsOnlyDegreesAndNamesOnlyOtherSystems(t *testing.T) {
	layer := &export.Layer{Name: "t", Rows: 1, Shape: export.Points, Geometry: at[orb.Geometry](orb.Point{-8.123456789, 41})}
	for _, c := range []struct {
		crs  graph.CRS
		name string
		x    float64
	}{{graph.WGS84, "", -8.1234568}, {graph.NoCRS, "", -8.123456789}, {"EPSG:3763", "urn:ogc:def:crs:EPSG::3763", -8.123456789}} {
		var out bytes.Buffer
		must(t, export.WriteGeoJSON(t.Context(), &out, layer, c.crs))
		var got struct {
			CRS      struct{ Properties struct{ Name string } }
			Features []struct {
				Geometry struct{ Coordinates []float64 }
			}
		}
		must(t, json.Unmarshal(out.Bytes(), &got))
		if got.CRS.Properties.Name != c.name || !reflect.DeepEqual(got.Features[0].Geometry.Coordinates, []float64{c.x, 41}) {
			t.Errorf("CRS %q gave %s", c.crs, &out)
		}
	}
}

func TestFaultyLayersAreRefusedByName(t *testing.T) {
	column := func(name string) export.Column { return export.Text(name, "", at("")) }
	for want, layer := range map[string]export.Layer{
		`"" cannot be the name of a layer`: {},
		`"Name" is taken`:                  {Name: "t", Columns: []export.Column{column("name"), column("Name")}},
		`"FID" is taken`:                   {Name: "t", Columns: []export.Column{column("FID")}},
		`"a\nb" cannot be the name`:        {Name: "t", Columns: []export.Column{column("a\nb")}},
		`"bare" has no values`:             {Name: "t", Columns: []export.Column{{Name: "bare"}}},
		"the limit is 1998":                {Name: "t", Columns: make([]export.Column, 1999)},
		"no such geometry":                 {Name: "t", Shape: export.Lines},
		"row 1: a orb.Point is not":        {Name: "t", Rows: 1, Shape: export.Lines, Geometry: at[orb.Geometry](orb.Point{})},
		"row 1: a coordinate is not":       {Name: "t", Rows: 1, Shape: export.Lines, Geometry: at[orb.Geometry](orb.LineString{{0, math.NaN()}, {1, 1}})},
	} {
		if err := export.WriteGeoJSON(t.Context(), io.Discard, &layer, graph.WGS84); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}

func TestTextWritersStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	endless := &export.Layer{Name: "t", Rows: math.MaxInt32}
	if err := export.WriteCSV(ctx, io.Discard, endless); !errors.Is(err, context.Canceled) {
		t.Errorf("CSV: %v", err)
	}
	if err := export.WriteGeoJSON(ctx, io.Discard, endless, graph.WGS84); !errors.Is(err, context.Canceled) {
		t.Errorf("GeoJSON: %v", err)
	}
}
