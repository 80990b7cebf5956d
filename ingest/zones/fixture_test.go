package zones

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/divert-gis/divert/graph"
)

const (
	car = iota
	truck
)

var classes = []graph.Class{graph.NewClass("car", graph.Car), graph.NewClass("truck", graph.Truck)}

// sketch builds a network whose coordinates are kilometres.
type sketch struct {
	*graph.Network
	nodes map[orb.Point]graph.NodeIndex
}

func (s *sketch) node(p orb.Point) graph.NodeIndex {
	if _, ok := s.nodes[p]; !ok {
		s.nodes[p] = graph.NodeIndex(len(s.Nodes))
		s.Nodes = append(s.Nodes, graph.Node{ID: fmt.Sprintf("%v,%v", p[0], p[1]), Point: p})
	}
	return s.nodes[p]
}

// oneWay adds links along the points, at 50 km/h for cars and 40 for trucks.
func (s *sketch) oneWay(class, ref string, points ...orb.Point) {
	for i, to := range points[1:] {
		km := planar.Distance(points[i], to)
		s.Links = append(s.Links, graph.Link{
			ID: fmt.Sprint(len(s.Links)), From: s.node(points[i]), To: s.node(to), RoadClass: class, Ref: ref,
			LengthKm: km, CapacityPCU: 800, Use: []graph.Use{{FreeFlowH: km / 50}, {FreeFlowH: km / 40}},
		})
	}
}

func (s *sketch) twoWay(class, ref string, a, b orb.Point) {
	s.oneWay(class, ref, a, b, a)
}

// newTown returns a grid of streets 0.5 km apart, from 0,0 to 4,4. A motorway's two
// stubs come in from the east and are cut 2 km apart; ramps join them to node 4,2.
func newTown() *sketch {
	s := &sketch{&graph.Network{HasCoordinates: true}, map[orb.Point]graph.NodeIndex{}}
	for a := 0.0; a <= 4; a += 0.5 {
		for b := 0.0; b < 4; b += 0.5 {
			s.twoWay("tertiary", "", orb.Point{a, b}, orb.Point{a, b + 0.5})
			s.twoWay("tertiary", "", orb.Point{b, a}, orb.Point{b + 0.5, a})
		}
	}
	s.oneWay("motorway", "M 1", orb.Point{8, 2.02}, orb.Point{6, 2.02}, orb.Point{4.2, 2.02})
	s.oneWay("motorway_link", "", orb.Point{4.2, 2.02}, orb.Point{4, 2}, orb.Point{4.2, 1.98})
	s.oneWay("motorway", "M 1", orb.Point{4.2, 1.98}, orb.Point{7.9, 1.98}, orb.Point{10, 1.98})
	return s
}

func (s *sketch) connect(t *testing.T, sites ...Site) (warnings string) {
	t.Helper()
	report, err := Connect(s.Network, classes, sites)
	if err != nil {
		t.Fatal(err)
	}
	return strings.Join(report.Warnings, "\n")
}

// connectors returns those that leave a zone, and those that enter it.
func connectors(net *graph.Network, zone int) (out, in []graph.Link) {
	for _, l := range net.Links {
		if l.Kind == graph.Connector && l.From == net.Zones[zone].Node {
			out = append(out, l)
		}
		if l.Kind == graph.Connector && l.To == net.Zones[zone].Node {
			in = append(in, l)
		}
	}
	return out, in
}

func freeFlow(net *graph.Network, class int) []float64 {
	cost := make([]float64, len(net.Links))
	for i := range cost {
		cost[i] = net.Links[i].Use[class].FreeFlowH
	}
	return cost
}

func write(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got error %v, want one with %q", err, part)
		}
	}
}
