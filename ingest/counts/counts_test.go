package counts_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest"
	"github.com/divert-gis/divert/ingest/counts"
)

var classes = []graph.Class{graph.NewClass("car", graph.Car), graph.NewClass("truck", graph.Truck)}

// roads has a motorway from west to east, its carriageways 33 m apart, and a
// two-way road that crosses it and goes on past a junction.
func roads() *graph.Network {
	net := &graph.Network{CRS: graph.WGS84, HasCoordinates: true}
	for _, p := range []orb.Point{{-8.6, 41.2}, {-8.58, 41.2}, {-8.58, 41.2003}, {-8.6, 41.2003}, {-8.59, 41.19}, {-8.59, 41.21}, {-8.59, 41.215}} {
		net.Nodes = append(net.Nodes, graph.Node{Point: p})
	}
	add := func(id, ref string, way graph.OSMWayID, from, to graph.NodeIndex, km float64) {
		net.Links = append(net.Links, graph.Link{ID: id, Ref: ref, OSMWayID: way, From: from, To: to, LengthKm: km, CapacityPCU: 4000})
	}
	add("east", "A 1", 1, 0, 1, 1.7)
	add("west", "A 1", 2, 2, 3, 1.7)
	add("north", "N 2", 3, 4, 5, 2.2)
	add("south", "N 2", 3, 5, 4, 2.2)
	add("north2", "N 2", 3, 5, 6, 0.6)
	add("south2", "N 2", 3, 6, 5, 0.6)
	return net
}

func read(tb testing.TB, net *graph.Network, text string, periods ...string) ([]counts.Count, ingest.Report, error) {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "counts.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return counts.Read(path, net, classes, periods)
}

func Example() {
	observed, _, err := counts.Read("testdata/counts.csv", roads(), classes, []string{"am", "pm"})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range observed {
		fmt.Printf("%+v\n", c)
	}
	// Output:
	// {Name:loop 1 Links:[0] Class:0 Period:0 FlowVeh:2400}
	// {Name:loop 1 Links:[0] Class:1 Period:0 FlowVeh:310}
	// {Name:bridge Links:[2] Class:-1 Period:0 FlowVeh:650}
	// {Name:toll plaza Links:[0 1] Class:-1 Period:1 FlowVeh:5200}
}

const header = "link_id,osm_way_id,ref,lon,lat,direction,count\n"

func TestSites(t *testing.T) {
	split, err := roads().Split([]graph.Cut{{Link: 0, Fraction: 0.1}, {Link: 2, Fraction: 0.8}, {Link: 2, Fraction: 0.6}, {Link: 2, Fraction: 0.4}, {Link: 2, Fraction: 0.2}})
	if err != nil {
		t.Fatal(err)
	}
	for row, want := range map[string]string{
		"east; west,,,,,both,1":      "east west",
		"west,1,,-8.595,41.2,E,1":    "west",
		",1,,,,,1":                   "east",
		",3,,,,SB,1":                 "south",
		",3,,,,two-way,1":            "north south",
		",3,,-8.59,41.214,10,1":      "north2",
		",,,-8.595,41.2,West,1":      "west",
		",,,-8.595,41.2003,NE,1":     "east",
		",,A1,-8.59,41.20015,270,1":  "west",
		",,,-8.5901,41.195,south,1":  "south",
		",,,-8.5895,41.20005,both,1": "east west",
	} {
		for _, net := range []*graph.Network{roads(), split} {
			observed, _, err := read(t, net, header+row)
			if err != nil {
				t.Fatal(err)
			}
			var ids []string
			for _, link := range observed[0].Links {
				ids = append(ids, net.WholeID(link))
			}
			slices.Sort(ids)
			if got := strings.Join(ids, " "); got != want {
				t.Errorf("%s is on %q, want %q", row, got, want)
			}
		}
	}
}

func TestAColumnForEachClass(t *testing.T) {
	observed, _, err := read(t, roads(), "Link,Car,count_truck,Total\neast,900,0,\nwest,,,700")
	want := "[{row 2 [0] 0 0 900} {row 2 [0] 1 0 0} {row 3 [1] -1 0 700}]"
	if got := fmt.Sprint(observed); err != nil || got != want {
		t.Errorf("got %s and %v, want %s", got, err, want)
	}
}

func TestAConnectorIsCountedByItsIDAlone(t *testing.T) {
	net := roads()
	net.Links[4].Kind, net.Links[4].CapacityPCU = graph.Connector, 0
	observed, report, err := read(t, net, header+"north2,,,,,,300")
	if err != nil || observed[0].Links[0] != 4 || report.Warnings != nil {
		t.Errorf("got %v, %v and %v", observed, report, err)
	}
	if observed, _, err := read(t, net, header+",,,-8.59,41.214,N,300"); err == nil {
		t.Errorf("a point was put on %v", observed)
	}
}

func TestWarnings(t *testing.T) {
	_, report, err := read(t, roads(), header+"east,,,,,,48000\nwest,,,,,,\n,1,,,,both,900\n,3,,,,N,500")
	text := strings.Join(report.Warnings, "\n")
	for _, want := range []string{"not per day, and on the right road: row 2", "left out: row 3", "no way: row 4", "each used: row 4", "to choose another: row 5"} {
		if err != nil || !strings.Contains(text, want) {
			t.Errorf("no %q in %v:\n%s", want, err, text)
		}
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		header + "up,,,,,,1":                  `row 2, column link_id: no road link has the id "up"`,
		header + "east;east,,,,,,1":           "lists a link twice",
		header + "east,,,,,both,1":            "runs one way",
		header + ",9,,,,,1":                   "OSM way 9 is not in the network",
		header + ",3,,,,,1":                   "is blank, but N 2 runs N and S there",
		header + ",1,,,,W,1":                  `"W" does not fit the road: A 1 runs E there`,
		header + ",1,,,,inbound,1":            `"inbound" is no direction`,
		header + ",,A 9,-8.595,41.2,E,1":      `no road has the ref "A 9"`,
		header + ",,,41.2,-8.595,E,1":         "longitude comes first",
		header + ",,,-8.595,41.205,E,1":       "is 419 m from the nearest road",
		header + ",,,-8.595,,E,1":             "only one of lon and lat",
		header + ",,,,,E,1":                   "does not say where",
		header + "east,,,,,,-5":               "-5 is not between",
		header + "east,,,,,,Inf":              "not a finite number",
		header:                                "holds no count",
		"link_id,class,count\neast,bus,1":     `no class "bus"`,
		"link_id,period,count\neast,night,10": `no period "night"`,
	} {
		if _, _, err := read(t, roads(), text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
	if _, _, err := read(t, roads(), header+"east,,,,,,1", "am", "pm"); err == nil || !strings.Contains(err.Error(), "write one of am, pm") {
		t.Errorf("a count with no period gave %v", err)
	}
}

func FuzzRead(f *testing.F) {
	sample, err := os.ReadFile("testdata/counts.csv")
	if err != nil {
		f.Fatal(err)
	}
	f.Add(string(sample))
	f.Fuzz(func(t *testing.T, text string) {
		observed, _, _ := read(t, roads(), text, "am", "pm")
		for _, c := range observed {
			if len(c.Links) == 0 || !(c.FlowVeh >= 0) || c.Class >= len(classes) || c.Period > 1 {
				t.Errorf("read %+v", c)
			}
		}
	})
}
