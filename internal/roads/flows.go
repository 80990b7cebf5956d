package roads

import (
	"iter"
	"slices"

	"github.com/divert-gis/divert/assign"
	"github.com/divert-gis/divert/graph"
)

// IsOpen reports whether any class may use the link.
func IsOpen(l *graph.Link) bool {
	return slices.ContainsFunc(l.Use, func(u graph.Use) bool { return u.Open() })
}

// Mark returns a set of links as a slice indexed by link.
func Mark(net *graph.Network, links []graph.LinkIndex) []bool {
	marked := make([]bool, len(net.Links))
	for _, link := range links {
		marked[link] = true
	}
	return marked
}

// Passes reports whether a route takes any marked link.
func Passes(route []graph.LinkIndex, marked []bool) bool {
	for _, link := range route {
		if marked[link] {
			return true
		}
	}
	return false
}

// FlowThrough adds up the routes that take any marked link.
func FlowThrough(routes iter.Seq[assign.Route], marked []bool) float64 {
	flowVeh := 0.0
	for route := range routes {
		if Passes(route.Links, marked) {
			flowVeh += route.FlowVeh
		}
	}
	return flowVeh
}

// Load adds a flow to each link of a route.
func Load(byLink []float64, route []graph.LinkIndex, flow float64) {
	for _, link := range route {
		byLink[link] += flow
	}
}
