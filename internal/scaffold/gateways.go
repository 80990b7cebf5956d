package scaffold

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest/zones"
	"github.com/divert-gis/divert/internal/topology"
)

const (
	// Roads below primary get gateways only while there are fewer than fewGateways.
	fewGateways = 4
	maxGateways = 40
	// maxTriedEnds bounds the work on an extract whose edge cuts thousands of streets.
	maxTriedEnds = 400
	// A road leaves the extract if at most strayNodes junctions lie in some wedge around
	// its end that reaches this share of the extract's diagonal.
	aheadShare = 0.15
	strayNodes = 3
)

// gateways returns a zone for each major road that leaves the extract. With joined,
// it takes only those from which cars can drive to the towns and back.
func (d *draft) gateways(joined bool) ([]zone, error) {
	bound := d.bound()
	var tried []zone
	ends := d.cutEnds(bound)
	for i, n := range ends {
		point := d.roads.Net.Nodes[n].Point
		tried = append(tried, zone{Site: zones.Site{
			ID: fmt.Sprint(i), Kind: graph.Gateway, Point: roundPoint(point),
			Name: strings.TrimSpace(d.roads.MainLink(n).RoadName() + " " + compass(bound.Center(), d.roads.Plane.Flat(point))),
		}})
	}
	// The two ends of a dual carriageway turn out to join the same nodes.
	net, err := d.connect(tried)
	if err != nil {
		return nil, err
	}
	entries, exits := map[graph.NodeIndex]graph.NodeIndex{}, map[graph.NodeIndex]graph.NodeIndex{}
	for _, l := range slices.Backward(net.Links[len(d.roads.Net.Links):]) {
		entries[l.From], exits[l.To] = l.To, l.From
	}
	leaves, arrives := d.roads.Joined(car, false), d.roads.Joined(car, true)
	taken := map[graph.NodeIndex]bool{}
	var gateways []zone
	for i, z := range tried {
		entry, hasEntry := entries[net.Zones[i].Node]
		exit, hasExit := exits[net.Zones[i].Node]
		road := d.roads.MainLink(ends[i])
		switch {
		case len(gateways) == maxGateways, len(gateways) >= fewGateways && topology.RankOf(road) > topology.Primary:
			return gateways, nil
		case !joined && !taken[ends[i]]:
		case !hasEntry || !hasExit || taken[entry] || taken[exit] || !leaves[entry] || !arrives[exit]:
			continue
		case !topology.SameRoad(d.roads.MainLink(entry), d.roads.MainLink(exit)):
			continue
		}
		taken[entry], taken[exit] = taken[entry] || hasEntry, taken[exit] || hasExit
		z.size = road.CapacityPCU
		gateways = append(gateways, z)
	}
	return gateways, nil
}

// bound returns the extent of the roads in kilometres.
func (d *draft) bound() orb.Bound {
	var points orb.MultiPoint
	for _, node := range d.roads.Net.Nodes {
		points = append(points, d.roads.Plane.Flat(node.Point))
	}
	return points.Bound()
}

// cutEnds returns the nodes at which roads leave the extract, the biggest first.
func (d *draft) cutEnds(bound orb.Bound) []graph.NodeIndex {
	m := d.roads
	var ends []graph.NodeIndex
	for i := range m.Net.Nodes {
		n := graph.NodeIndex(i)
		// Two carriageways may meet where they are cut.
		meet := len(m.In[n]) == 1 && len(m.Out[n]) == 1 && m.Opposed(&m.Net.Links[m.In[n][0]], &m.Net.Links[m.Out[n][0]])
		if (m.IsEnd(n) || meet) && !topology.IsRamp(m.MainLink(n)) {
			ends = append(ends, n)
		}
	}
	slices.SortStableFunc(ends, func(a, b graph.NodeIndex) int {
		x, y := m.MainLink(a), m.MainLink(b)
		return cmp.Or(cmp.Compare(topology.RankOf(x), topology.RankOf(y)), cmp.Compare(y.CapacityPCU, x.CapacityPCU))
	})
	all := m.Index(func(graph.NodeIndex) bool { return true })
	reachKm := aheadShare * planar.Distance(bound.Min, bound.Max)
	return slices.DeleteFunc(ends[:min(len(ends), maxTriedEnds)], func(n graph.NodeIndex) bool {
		// A motorway's carriageway stops short only where it has been cut.
		cut := topology.RankOf(m.MainLink(n)) <= topology.Trunk && m.IsEnd(n) && !m.TwoWay(n)
		return !cut && !d.facesOut(n, all, reachKm)
	})
}

// facesOut reports whether there is next to nothing on one side of a node, as there
// is at the edge of an extract of any shape.
func (d *draft) facesOut(n graph.NodeIndex, all *topology.Index, reachKm float64) bool {
	const sectors, emptySectors = 12, 4
	m := d.roads
	at := m.Plane.Flat(m.Net.Nodes[n].Point)
	var count [sectors]int
	for _, other := range all.Within(m.Net.Nodes[n].Point, reachKm) {
		if other != n {
			count[sector(at, m.Plane.Flat(m.Net.Nodes[other].Point), sectors)]++
		}
	}
	for first := range sectors {
		sum := 0
		for i := range emptySectors {
			sum += count[(first+i)%sectors]
		}
		if sum <= strayNodes {
			return true
		}
	}
	return false
}

// sector returns in which of so many directions, clockwise from north, to lies.
func sector(from, to orb.Point, sectors int) int {
	turns := math.Atan2(to[0]-from[0], to[1]-from[1]) / (2 * math.Pi)
	return (int(math.Round(turns*float64(sectors))) + sectors) % sectors
}

func compass(from, to orb.Point) string {
	names := []string{"north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"}
	return names[sector(from, to, len(names))]
}
