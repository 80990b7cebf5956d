package assign

import (
	"iter"

	"github.com/divert-gis/divert/graph"
)

// Route is one way from an origin to a destination, with its flow.
type Route struct {
	Links   []graph.LinkIndex
	FlowVeh float64
	// Fixed marks a route that [Problem.Fixed] imposed.
	Fixed bool
}

// Routes holds the routes of one class's pairs. It is safe for concurrent reads.
type Routes struct {
	byPair [][]Route
}

// NewRoutes packs routes that are indexed by pair.
func NewRoutes(byPair [][]Route) *Routes { return &Routes{byPair: byPair} }

// Of yields the routes of one pair. A route's Links are valid only until the
// next is yielded, and must not be changed.
func (r *Routes) Of(pair int) iter.Seq[Route] {
	return func(yield func(Route) bool) {
		for _, route := range r.byPair[pair] {
			if !yield(route) {
				return
			}
		}
	}
}
