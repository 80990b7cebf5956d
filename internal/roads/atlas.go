package roads

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/divert-gis/divert/graph"
)

// Atlas knows which roads meet where. It leaves out connectors. Works change no
// link's ends, so one atlas serves every run of a study.
type Atlas struct {
	Net *graph.Network
	// in and out are indexed by node.
	in, out [][]graph.LinkIndex
	// signed lists the nodes that have a junction's number or name.
	signed []graph.NodeIndex
}

// NewAtlas indexes a network.
func NewAtlas(net *graph.Network) *Atlas {
	a := &Atlas{Net: net, in: make([][]graph.LinkIndex, len(net.Nodes)), out: make([][]graph.LinkIndex, len(net.Nodes))}
	for i := range net.Links {
		if l := &net.Links[i]; l.Kind == graph.Road {
			a.out[l.From] = append(a.out[l.From], graph.LinkIndex(i))
			a.in[l.To] = append(a.in[l.To], graph.LinkIndex(i))
		}
	}
	for i := range net.Nodes {
		if n := &net.Nodes[i]; !n.Centroid && (n.Ref != "" || n.Name != "") {
			a.signed = append(a.signed, graph.NodeIndex(i))
		}
	}
	return a
}

// In returns the roads that end at a node.
func (a *Atlas) In(node graph.NodeIndex) []graph.LinkIndex { return a.in[node] }

// Out returns the roads that start at a node.
func (a *Atlas) Out(node graph.NodeIndex) []graph.LinkIndex { return a.out[node] }

// IsJunction reports whether roads lead from a node to three or more others.
func (a *Atlas) IsJunction(node graph.NodeIndex) bool {
	var others []graph.NodeIndex
	for _, link := range a.in[node] {
		others = append(others, a.Net.Links[link].From)
	}
	for _, link := range a.out[node] {
		others = append(others, a.Net.Links[link].To)
	}
	slices.Sort(others)
	return len(slices.Compact(others)) >= 3
}

const (
	// interchangeM is how far an entry slip road may lie from the exit that bears
	// the junction's number: maps number only the exits.
	interchangeM = 1200
	// maxRampLinks bounds the search along slip roads for the road they lead to.
	maxRampLinks = 12
)

// JunctionName returns what a driver would call a node: "junction 4 (Trofa)",
// or the roads that meet there, or else its id.
func (a *Atlas) JunctionName(node graph.NodeIndex) string {
	n := &a.Net.Nodes[a.signOf(node)]
	switch {
	case n.Ref != "" && strings.Contains(n.Name, "("):
		return fmt.Sprintf("junction %s, %s", n.Ref, n.Name)
	case n.Ref != "" && n.Name != "":
		return fmt.Sprintf("junction %s (%s)", n.Ref, n.Name)
	case n.Ref != "":
		return "junction " + n.Ref
	case n.Name != "":
		return n.Name
	}
	switch names := a.roadsAt(node); len(names) {
	case 0:
		return "node " + n.ID
	case 1:
		return fmt.Sprintf("%s (node %s)", names[0], n.ID)
	default:
		return strings.Join(names[:2], " / ")
	}
}

// signOf returns the node that bears the name of a node's interchange, which
// must be on the same road, or else the node itself.
func (a *Atlas) signOf(node graph.NodeIndex) graph.NodeIndex {
	onRamp := func(link graph.LinkIndex) bool { return IsRamp(&a.Net.Links[link]) }
	if !IsMapped(a.Net) || !slices.ContainsFunc(slices.Concat(a.in[node], a.out[node]), onRamp) {
		return node
	}
	nearest, nearestM := node, float64(interchangeM)
	for _, other := range a.signed {
		metres := math.Hypot(Offset(a.Net, a.Net.Nodes[node].Point, a.Net.Nodes[other].Point))
		if metres < nearestM && a.shareRoad(node, other) {
			nearest, nearestM = other, metres
		}
	}
	return nearest
}

func (a *Atlas) shareRoad(node, other graph.NodeIndex) bool {
	for _, own := range slices.Concat(a.in[node], a.out[node]) {
		for _, link := range a.in[other] {
			if SameRoad(&a.Net.Links[own], &a.Net.Links[link]) {
				return true
			}
		}
	}
	return false
}

// roadsAt names the roads at a node, and then those that its slip roads and
// unnamed links, such as a roundabout's, lead to.
func (a *Atlas) roadsAt(node graph.NodeIndex) []string {
	var names []string
	nodes := []graph.NodeIndex{node}
	for i := 0; i < min(len(nodes), maxRampLinks) && len(names) < 2; i++ {
		for _, link := range slices.Concat(a.in[nodes[i]], a.out[nodes[i]]) {
			l := &a.Net.Links[link]
			if name := l.RoadName(); name != "" && !IsRamp(l) {
				if !slices.Contains(names, name) {
					names = append(names, name)
				}
				continue
			}
			for _, end := range []graph.NodeIndex{l.From, l.To} {
				if l.OSMWayID != 0 && !slices.Contains(nodes, end) {
					nodes = append(nodes, end)
				}
			}
		}
	}
	return names
}

// Arm names a link as an arm of a junction, leaving it or arriving at it. A slip
// road is named after the road at its far end.
func (a *Atlas) Arm(link graph.LinkIndex, leaving bool) string {
	word := map[bool]string{true: "to", false: "from"}[leaving]
	for at, steps := link, 0; IsRamp(&a.Net.Links[at]) && steps < maxRampLinks; steps++ {
		var ok bool
		if at, ok = a.onward(at, leaving, func(graph.LinkIndex) bool { return true }); !ok {
			break
		}
		if l := &a.Net.Links[at]; !IsRamp(l) && l.RoadName() != "" {
			return "slip road " + word + " " + l.RoadName()
		}
	}
	return Describe(a.Net, link)
}

// SameRoad reports whether two links are carriageways of one named road.
func SameRoad(a, b *graph.Link) bool {
	name := a.RoadName()
	return name != "" && !IsRamp(a) && !IsRamp(b) && (name == b.RoadName() || b.HasRef(name) || a.HasRef(b.RoadName()))
}
