package paths

import (
	"math"
	"slices"
)

// Lanes is the number of sources that one search serves.
const Lanes = 8

// Label holds a vertex's least cost from each source of a search.
type Label [Lanes]float64

func unreached() Label {
	inf := math.Inf(1)
	return Label{inf, inf, inf, inf, inf, inf, inf, inf}
}

// Search is the working memory of one thread.
type Search struct {
	// Labels is indexed by vertex. It is +Inf where there is no path.
	Labels []Label

	graph *Graph
	heap  Heap
	// climbed lists the vertices above the sources, and isClimbed marks them.
	climbed   []int32
	isClimbed []bool
}

// NewSearch returns a search of the graph.
func (g *Graph) NewSearch() *Search {
	return &Search{graph: g, Labels: make([]Label, g.vertices), isClimbed: make([]bool, g.vertices)}
}

// Run fills in the least costs from up to [Lanes] sources.
func (s *Search) Run(m *Metric, sources []int32) {
	h := s.graph.hierarchy
	if h == nil {
		for lane, source := range sources {
			s.dijkstra(m.Cost, source, lane)
		}
		return
	}
	s.climbed = s.climbed[:0]
	for lane, source := range sources {
		s.markAbove(h, source)
		s.Labels[source][lane] = 0
	}
	slices.Sort(s.climbed)
	for _, v := range s.climbed {
		climb(s.Labels, &s.Labels[v], h.above(v), m.edges[h.first[v]:h.first[v+1]])
	}
	descend(s.Labels, s.isClimbed, h.first, h.upper, m.edges)
	for _, v := range s.climbed {
		s.isClimbed[v] = false
	}
}

// markAbove lists a vertex, and all that can be reached from it by going up.
func (s *Search) markAbove(h *hierarchy, v int32) {
	for !s.isClimbed[v] {
		s.isClimbed[v], s.climbed, s.Labels[v] = true, append(s.climbed, v), unreached()
		above := h.above(v)
		if v < h.ends {
			for _, w := range above {
				s.markAbove(h, w)
			}
		} else if len(above) > 0 {
			v = above[0]
		}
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
