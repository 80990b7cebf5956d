package osm_test

import (
	"fmt"
	"html"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest/osm"
)

var carAndTruck = []graph.Class{graph.NewClass("car", graph.Car), graph.NewClass("truck", graph.Truck)}

const car, truck = 0, 1

// Metres in a degree at the equator, on the WGS 84 ellipsoid.
const metresPerLon, metresPerLat = 111319.491, 110574.276

// sketch turns a drawing and a list of elements into OSM XML. Each letter of the
// drawing is a node, whose id is its code. Columns and rows are 100 m apart.
//
//	way 1 abc highway=primary name=High_Street
//	node b barrier=gate
//	relation 7 from:1,via:b,to:2 restriction=no_left_turn
//
// A relation is a restriction, and a way a primary road, unless it says otherwise.
func sketch(drawing string, elements ...string) string {
	var xml strings.Builder
	nodeTags := map[rune][]string{}
	for _, line := range elements {
		words := strings.Fields(line)
		switch words[0] {
		case "node":
			nodeTags[rune(words[1][0])] = words[2:]
		case "way":
			fmt.Fprintf(&xml, `<way id="%s">`, words[1])
			for _, node := range words[2] {
				fmt.Fprintf(&xml, `<nd ref="%d"/>`, node)
			}
			xml.WriteString(tagsXML(words[3:], "highway=primary") + "</way>\n")
		case "relation":
			fmt.Fprintf(&xml, `<relation id="%s">`, words[1])
			for member := range strings.SplitSeq(words[2], ",") {
				role, ref, _ := strings.Cut(member, ":")
				kind := "way"
				if ref[0] > '9' {
					kind, ref = "node", fmt.Sprint(ref[0])
				}
				fmt.Fprintf(&xml, `<member type="%s" ref="%s" role="%s"/>`, kind, ref, role)
			}
			xml.WriteString(tagsXML(words[3:], "type=restriction") + "</relation>\n")
		}
	}
	for row, line := range strings.Split(strings.ReplaceAll(drawing, "\t", ""), "\n") {
		for column, node := range line {
			if node >= 'a' && node <= 'z' {
				fmt.Fprintf(&xml, `<node id="%d" lon="%.7f" lat="%.7f">%s</node>`+"\n",
					node, float64(column)*100/metresPerLon, float64(-row)*100/metresPerLat, tagsXML(nodeTags[node], ""))
			}
		}
	}
	return "<osm>\n" + xml.String() + "</osm>\n"
}

func tagsXML(tags []string, unlessGiven string) string {
	key, _, _ := strings.Cut(unlessGiven, "=")
	if unlessGiven != "" && !slices.ContainsFunc(tags, func(tag string) bool { return strings.HasPrefix(tag, key+"=") }) {
		tags = append(slices.Clip(tags), unlessGiven)
	}
	var xml strings.Builder
	for _, tag := range tags {
		key, value, _ := strings.Cut(tag, "=")
		fmt.Fprintf(&xml, `<tag k="%s" v="%s"/>`, key, html.EscapeString(value))
	}
	return xml.String()
}

func save(tb testing.TB, content string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "map.osm")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

// result is an extract with its report, as one text.
type result struct {
	*osm.Extract
	notes, warnings string
}

func mustRead(tb testing.TB, path string, classes []graph.Class, options osm.Options) result {
	tb.Helper()
	extract, report, err := osm.Read(tb.Context(), path, classes, options)
	if err != nil {
		tb.Fatal(err)
	}
	return result{extract, strings.Join(report.Notes, "\n"), strings.Join(report.Warnings, "\n")}
}

func readSketch(tb testing.TB, drawing string, elements ...string) result {
	tb.Helper()
	return mustRead(tb, save(tb, sketch(drawing, elements...)), carAndTruck, osm.Options{})
}

func (r result) letter(node graph.NodeIndex) string { return string(rune(r.Network.Nodes[node].OSMID)) }

// ends lists the links by the letters of their nodes.
func (r result) ends() string {
	var ends []string
	for _, l := range r.Network.Links {
		ends = append(ends, r.letter(l.From)+r.letter(l.To))
	}
	return strings.Join(ends, " ")
}

func (r result) link(tb testing.TB, ends string) *graph.Link {
	tb.Helper()
	i := slices.Index(strings.Fields(r.ends()), ends)
	if i < 0 {
		tb.Fatalf("no link %s among %s", ends, r.ends())
	}
	return &r.Network.Links[i]
}

// route returns the letters of the shortest route between two, or "none".
func (r result) route(class int, ends string) string {
	index := func(letter byte) graph.NodeIndex {
		return graph.NodeIndex(slices.IndexFunc(r.Network.Nodes, func(n graph.Node) bool { return n.OSMID == graph.OSMNodeID(letter) }))
	}
	var km []float64
	for _, l := range r.Network.Links {
		km = append(km, l.LengthKm)
	}
	links, found := graph.NewRouter(r.Network, class).Route(index(ends[0]), index(ends[1]), km)
	if !found {
		return "none"
	}
	letters := ends[:1]
	for _, link := range links {
		letters += r.letter(r.Network.Links[link].To)
	}
	return letters
}

func near(tb testing.TB, what string, got, want float64) {
	tb.Helper()
	if math.Abs(got-want) > 1e-4*math.Abs(want) {
		tb.Errorf("%s is %v, want %v", what, got, want)
	}
}

func mentions(tb testing.TB, text string, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			tb.Errorf("%q is missing from %q", part, text)
		}
	}
}
