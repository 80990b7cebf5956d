// Package paths finds least costs from many sources on one directed graph whose
// arc costs keep changing.
package paths

import (
	"math"

	"github.com/divert-gis/divert/internal/turns"
)

// Lanes is the number of sources that one search serves.
const Lanes = 8

// Label holds a vertex's least cost from each source of a search.
type Label [Lanes]float64

// Graph is a directed graph prepared for searches. It never changes.
type Graph struct {
	// Tail and Head are indexed by arc.
	Tail, Head []int32

	vertices      int
	outFirst, out []int32
	inFirst, in   []int32
}

// New prepares the graph of arcs tail[i] to head[i]. Arcs keep their numbers.
// Vertices get new ones, which the second result gives by old number.
func New(vertices int, tail, head []int32) (*Graph, []int32) {
	number := make([]int32, vertices)
	for v := range number {
		number[v] = int32(v)
	}
	g := &Graph{Tail: tail, Head: head, vertices: vertices}
	g.outFirst, g.out = turns.Group(vertices, g.Tail)
	g.inFirst, g.in = turns.Group(vertices, g.Head)
	return g, number
}

// Vertices returns the number of vertices.
func (g *Graph) Vertices() int { return g.vertices }

// Out returns the arcs that leave a vertex.
func (g *Graph) Out(v int32) []int32 { return g.out[g.outFirst[v]:g.outFirst[v+1]] }

// In returns the arcs that enter a vertex.
func (g *Graph) In(v int32) []int32 { return g.in[g.inFirst[v]:g.inFirst[v+1]] }

// Metric is a set of costs on a graph.
type Metric struct {
	// Cost is indexed by arc. None is negative, and +Inf shuts an arc. Call
	// [Metric.Update] after changing any.
	Cost []float64
}

// NewMetric returns a metric of zero costs.
func (g *Graph) NewMetric() *Metric { return &Metric{Cost: make([]float64, len(g.Tail))} }

// Update prepares the costs for searches.
func (m *Metric) Update() {}

// Search is the working memory of one thread.
type Search struct {
	// Labels is indexed by vertex. It is +Inf where there is no path.
	Labels []Label

	graph *Graph
	heap  Heap
}

// NewSearch returns a search of the graph.
func (g *Graph) NewSearch() *Search { return &Search{graph: g, Labels: make([]Label, g.vertices)} }

// Run fills in the least costs from up to [Lanes] sources.
func (s *Search) Run(m *Metric, sources []int32) {
	for lane, source := range sources {
		s.dijkstra(m.Cost, source, lane)
	}
}

func (s *Search) dijkstra(cost []float64, source int32, lane int) {
	for v := range s.Labels {
		s.Labels[v][lane] = math.Inf(1)
	}
	s.Labels[source][lane] = 0
	for s.heap.Push(Entry{Vertex: source}); len(s.heap) > 0; {
		top := s.heap.Pop()
		if top.Cost > s.Labels[top.Vertex][lane] {
			continue
		}
		for _, arc := range s.graph.Out(top.Vertex) {
			if c, w := top.Cost+cost[arc], s.graph.Head[arc]; c < s.Labels[w][lane] {
				s.Labels[w][lane] = c
				s.heap.Push(Entry{c, w})
			}
		}
	}
}
