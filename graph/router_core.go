package graph

import "slices"

// Core tells, by link, which belong to the largest set of links that can all
// reach each other under the class's bans. Links to and from centroids never do.
func (r *Router) Core() []bool {
	g := r.graph
	component := r.components()
	inside := func(arc int32) bool { return r.passable(arc) && component[g.Tail[arc]] == component[g.Head[arc]] }
	size := make([]int32, len(g.Node))
	counted := make(map[[2]int32]bool) // links at expanded junctions have several arcs
	copied := make([]bool, len(r.centroid))
	for _, node := range g.Node[len(r.centroid):] {
		copied[node] = true
	}
	largest := int32(0)
	for arc := range int32(len(g.Link)) {
		if !inside(arc) {
			continue
		}
		c := component[g.Tail[arc]]
		if key := [2]int32{c, g.Link[arc]}; copied[g.Node[g.Tail[arc]]] {
			if counted[key] {
				continue
			}
			counted[key] = true
		}
		if size[c]++; size[c] > size[largest] {
			largest = c
		}
	}
	core := make([]bool, r.links)
	for arc := range int32(len(g.Link)) {
		if inside(arc) && component[g.Tail[arc]] == largest {
			core[g.Link[arc]] = true
		}
	}
	return core
}

// passable reports whether a route may take an arc and then go on.
func (r *Router) passable(arc int32) bool {
	return r.open[arc] && !r.centroid[r.graph.Node[r.graph.Head[arc]]]
}

// components names each vertex's strongly connected component by one of its
// vertices. It is Tarjan's algorithm, with its own stack in place of recursion.
func (r *Router) components() []int32 {
	g := r.graph
	n := len(g.Node)
	component, order, low := make([]int32, n), make([]int32, n), make([]int32, n)
	next := slices.Clone(g.First)
	var path, pending []int32
	visited := int32(0)
	enter := func(v int32) {
		visited++
		order[v], low[v], component[v] = visited, visited, -1
		path, pending = append(path, v), append(pending, v)
	}
	for start := range int32(n) {
		if order[start] == 0 {
			enter(start)
		}
		for len(path) > 0 {
			v := path[len(path)-1]
			if arc := next[v]; arc < g.First[v+1] {
				switch w := g.Head[arc]; {
				case !r.passable(arc):
				case order[w] == 0:
					enter(w)
					continue // the arc is looked at again on the way back
				case component[w] < 0:
					low[v] = min(low[v], low[w])
				}
				next[v]++
				continue
			}
			path = path[:len(path)-1]
			for low[v] == order[v] && component[v] < 0 {
				component[pending[len(pending)-1]] = v
				pending = pending[:len(pending)-1]
			}
		}
	}
	return component
}
