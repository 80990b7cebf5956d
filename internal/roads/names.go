// Package roads describes a network as drivers and planners see it: by road
// names, junctions and directions.
package roads

import (
	"fmt"
	"strings"

	"github.com/divert-gis/divert/graph"
)

// Describe returns a link's road number or name, or else says what it is.
func Describe(net *graph.Network, link graph.LinkIndex) string {
	l := &net.Links[link]
	switch {
	case l.RoadName() != "":
		return l.RoadName()
	case l.OSMWayID == 0:
		return fmt.Sprintf("link %s (%s to %s)", l.ID, net.Nodes[l.From].ID, net.Nodes[l.To].ID)
	case IsRamp(l):
		return fmt.Sprintf("slip road (way %d)", l.OSMWayID)
	}
	return fmt.Sprintf("unnamed road (way %d)", l.OSMWayID)
}

// IsRamp reports whether a link is a slip road.
func IsRamp(l *graph.Link) bool { return strings.HasSuffix(l.RoadClass, "_link") }

// IsMinor reports whether a link is a road below the secondary class. A road of
// unknown class is not.
func IsMinor(l *graph.Link) bool {
	switch strings.TrimSuffix(strings.ToLower(l.RoadClass), "_link") {
	case "tertiary", "unclassified", "residential", "living_street", "service", "track", "road", "local", "collector":
		return l.Kind == graph.Road
	}
	return false
}

// Leg is a stretch of a route on one road.
type Leg struct {
	Road     string
	LengthKm float64
}

// Legs splits a route by road. Connectors, slip roads and unnamed links belong
// to no leg, and do not end one.
func Legs(net *graph.Network, route []graph.LinkIndex) []Leg {
	var legs []Leg
	for _, link := range route {
		l := &net.Links[link]
		name := l.RoadName()
		if name == "" || l.Kind != graph.Road || IsRamp(l) {
			continue
		}
		if last := len(legs) - 1; last >= 0 && (legs[last].Road == name || l.HasRef(legs[last].Road)) {
			legs[last].LengthKm += l.LengthKm
		} else {
			legs = append(legs, Leg{name, l.LengthKm})
		}
	}
	return legs
}

// Via names the roads of a route in order.
func Via(net *graph.Network, route []graph.LinkIndex) []string {
	return Names(Legs(net, route), 0)
}

// Names lists the roads of the legs that are at least minKm long, with no name
// twice in a row.
func Names(legs []Leg, minKm float64) []string {
	names := []string{}
	for _, leg := range legs {
		if leg.LengthKm >= minKm && (len(names) == 0 || names[len(names)-1] != leg.Road) {
			names = append(names, leg.Road)
		}
	}
	return names
}

// LengthKm adds up links.
func LengthKm(net *graph.Network, links []graph.LinkIndex) float64 {
	km := 0.0
	for _, link := range links {
		km += net.Links[link].LengthKm
	}
	return km
}

const (
	// minSignedShare is the least share of a route that puts a road on its sign.
	minSignedShare = 0.08
	maxSignedNodes = 12
)

// Signpost names the main roads of a route, in order. Where no road has a name,
// it gives one entry that lists the nodes.
func Signpost(net *graph.Network, route []graph.LinkIndex) []string {
	legs := Legs(net, route)
	if names := Names(legs, minSignedShare*LengthKm(net, route)); len(names) > 0 {
		return names
	}
	if len(legs) > 0 {
		return []string{MainRoad(legs, "")}
	}
	if len(route) == 1 {
		return []string{Describe(net, route[0])}
	}
	var ids []string
	for i := 1; i < len(route); i += 1 + len(route)/maxSignedNodes {
		ids = append(ids, net.Nodes[net.Links[route[i]].From].ID)
	}
	if len(ids) == 1 {
		return []string{"node " + ids[0]}
	}
	return []string{"nodes " + strings.Join(ids, "-")}
}
