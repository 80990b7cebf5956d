package paths

// maxEdgesPerArc bounds the memory of a hierarchy. Road maps need about two.
const maxEdgesPerArc = 40

// elimination ranks vertices by the minimum-degree rule. Each vertex in turn is
// removed, and its neighbours are joined to one another.
type elimination struct {
	// neighbours holds, once a vertex is ranked, those that rank above it.
	neighbours [][]int32
	// rank is indexed by vertex, and order by rank.
	rank, order []int32
	// ends counts the lowest ranks: vertices that no path can pass through.
	ends int32
	arcs int

	// queues holds the vertices by degree. An entry whose degree has changed is stale.
	queues [][]int32
	lowest int
	seen   []int32
	stamp  int32
}

func newElimination(vertices int, tail, head []int32) *elimination {
	e := &elimination{
		neighbours: make([][]int32, vertices), rank: make([]int32, vertices), order: make([]int32, 0, vertices),
		seen: make([]int32, vertices), arcs: len(tail),
	}
	in, out := make([]int32, vertices), make([]int32, vertices)
	for arc := range tail {
		out[tail[arc]]++
		in[head[arc]]++
	}
	store := make([]int32, 2*len(tail))
	for v := range int32(vertices) {
		e.neighbours[v], store = store[:0:in[v]+out[v]], store[in[v]+out[v]:]
		if e.rank[v] = -1; in[v] == 0 || out[v] == 0 {
			e.place(v)
		}
	}
	e.ends = int32(len(e.order))
	for arc, a := range tail {
		b := head[arc]
		if e.below(a, b) {
			e.neighbours[a] = append(e.neighbours[a], b)
		}
		if e.below(b, a) {
			e.neighbours[b] = append(e.neighbours[b], a)
		}
	}
	for v, list := range e.neighbours {
		e.stamp++
		e.neighbours[v] = list[:0]
		for _, w := range list {
			if e.seen[w] != e.stamp {
				e.seen[w], e.neighbours[v] = e.stamp, append(e.neighbours[v], w)
			}
		}
	}
	return e
}

// below reports whether a may yet rank below b.
func (e *elimination) below(a, b int32) bool {
	return a != b && (e.rank[b] < 0 || e.rank[a] >= 0 && e.rank[a] < e.rank[b])
}

func (e *elimination) place(v int32) {
	e.rank[v], e.order = int32(len(e.order)), append(e.order, v)
}

func (e *elimination) enqueue(v int32) {
	degree := len(e.neighbours[v])
	for len(e.queues) <= degree {
		e.queues = append(e.queues, nil)
	}
	e.queues[degree], e.lowest = append(e.queues[degree], v), min(e.lowest, degree)
}

// run ranks all vertices. It gives up, and returns false, if the hierarchy would
// be too large or take more than maxSteps to price.
func (e *elimination) run(maxSteps int64) bool {
	for v, rank := range e.rank {
		if rank < 0 {
			e.enqueue(int32(v))
		}
	}
	steps, edges := int64(0), 0
	for len(e.order) < len(e.rank) {
		degree := e.lowest
		if len(e.queues[degree]) == 0 {
			e.lowest++
			continue
		}
		v := e.queues[degree][0]
		e.queues[degree] = e.queues[degree][1:]
		if e.rank[v] >= 0 || len(e.neighbours[v]) != degree {
			continue
		}
		// The neighbours of v become a clique, which costs at least this much more.
		d := int64(degree)
		if steps, edges = steps+d*(d-1)/2, edges+degree; steps+d*(d-1)*(d-2)/6 > maxSteps || edges > maxEdgesPerArc*e.arcs {
			return false
		}
		e.remove(v)
	}
	return true
}

func (e *elimination) remove(v int32) {
	e.place(v)
	seen := e.seen
	for _, u := range e.neighbours[v] {
		e.stamp++
		stamp, list, at := e.stamp, e.neighbours[u], 0
		degree := len(list)
		seen[u] = stamp
		for i, w := range list {
			if seen[w] = stamp; w == v {
				at = i
			}
		}
		list[at], list = list[degree-1], list[:degree-1]
		for _, w := range e.neighbours[v] {
			if seen[w] != stamp {
				list = append(list, w)
			}
		}
		if e.neighbours[u] = list; len(list) != degree {
			e.enqueue(u)
		}
	}
}

// gatherSubtrees ranks the vertices again, so that each comes straight after all
// those that lie below it. That makes the same hierarchy, and puts vertices that
// are near on the map near in memory.
func (e *elimination) gatherSubtrees() {
	top := int32(len(e.order))
	// These are indexed by the old rank. Whatever has no parent gets top.
	parent, size, next := make([]int32, top), make([]int32, top+1), make([]int32, top+1)
	for r := e.ends; r < top; r++ {
		parent[r] = top
		for _, w := range e.neighbours[e.order[r]] {
			parent[r] = min(parent[r], e.rank[w])
		}
		size[r]++
		size[parent[r]] += size[r]
	}
	next[top] = top - 1
	for r := top - 1; r >= e.ends; r-- {
		rank := next[parent[r]]
		next[parent[r]] -= size[r]
		e.rank[e.order[r]], next[r] = rank, rank-1
	}
	for v, rank := range e.rank {
		e.order[rank] = int32(v)
	}
}
