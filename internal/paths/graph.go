// Package paths finds least costs from many sources on one directed graph whose
// arc costs keep changing.
//
// It uses a customisable contraction hierarchy (Dibbelt, Strasser and Wagner): the
// shortcuts are found once, and each new set of costs only has to price them. A
// search climbs from [Lanes] sources, then sweeps down over all vertices once, as
// Buchhold, Sanders and Wagner do for traffic assignment. A graph that is too
// unlike a road map to have a small hierarchy gets Dijkstra's algorithm.
package paths

import "github.com/divert-gis/divert/internal/turns"

// Graph is a directed graph prepared for searches. It never changes.
type Graph struct {
	// Tail and Head are indexed by arc.
	Tail, Head []int32

	vertices      int
	outFirst, out []int32
	inFirst, in   []int32
	// hierarchy is nil where searches use Dijkstra's algorithm.
	hierarchy *hierarchy
}

// Pricing a hierarchy may take this many steps for each arc, and this many more
// for each arc and source. Beyond that Dijkstra's algorithm is quicker.
const (
	stepsPerArc       = 32
	stepsPerArcSource = 8
)

// New prepares the graph of arcs tail[i] to head[i] for searches from about so
// many sources. It takes over both slices. Arcs keep their numbers. Vertices get
// new ones, which the second result gives by old number.
func New(vertices int, tail, head []int32, sources int) (*Graph, []int32) {
	return newGraph(vertices, tail, head, int64(len(tail))*int64(stepsPerArc+stepsPerArcSource*sources))
}

func newGraph(vertices int, tail, head []int32, maxSteps int64) (*Graph, []int32) {
	g := &Graph{Tail: tail, Head: head, vertices: vertices}
	e := newElimination(vertices, tail, head)
	if e.run(maxSteps) {
		for arc := range tail {
			tail[arc], head[arc] = e.rank[tail[arc]], e.rank[head[arc]]
		}
		g.hierarchy = newHierarchy(e, tail, head)
	} else {
		for v := range e.rank {
			e.rank[v] = int32(v)
		}
	}
	g.outFirst, g.out = turns.Group(vertices, tail)
	g.inFirst, g.in = turns.Group(vertices, head)
	return g, e.rank
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return g.vertices }

// Out returns the arcs that leave a vertex.
func (g *Graph) Out(v int32) []int32 { return g.out[g.outFirst[v]:g.outFirst[v+1]] }

// In returns the arcs that enter a vertex.
func (g *Graph) In(v int32) []int32 { return g.in[g.inFirst[v]:g.inFirst[v+1]] }
