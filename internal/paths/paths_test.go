package paths

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomGraph has loops, parallel arcs, shut arcs, arcs of no cost, and vertices
// that nothing enters or leaves. Costs are whole, so every order of sum agrees.
func randomGraph(rng *rand.Rand) (vertices int, tail, head []int32, cost []float64) {
	vertices = 1 + rng.IntN(40)
	for range rng.IntN(4 * vertices) {
		tail, head = append(tail, rng.Int32N(int32(vertices))), append(head, rng.Int32N(int32(vertices)))
		cost = append(cost, []float64{0, math.Inf(1), 1, 2, 3, 5, 8, 13}[rng.IntN(8)])
	}
	return vertices, tail, head, cost
}

func bellmanFord(vertices int, tail, head []int32, cost []float64, source int32) []float64 {
	least := slices.Repeat([]float64{math.Inf(1)}, vertices)
	least[source] = 0
	for range vertices {
		for arc := range tail {
			least[head[arc]] = min(least[head[arc]], least[tail[arc]]+cost[arc])
		}
	}
	return least
}

func TestSearchFindsLeastCosts(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 600 {
		vertices, tail, head, cost := randomGraph(rng)
		maxSteps := []int64{math.MaxInt64, 10}[round%2]
		g, number := newGraph(vertices, slices.Clone(tail), slices.Clone(head), maxSteps)
		m, s := g.NewMetric(), g.NewSearch()
		for range 2 { // the second round finds the memory of the first
			rng.Shuffle(len(cost), func(i, j int) { cost[i], cost[j] = cost[j], cost[i] })
			for arc, c := range cost {
				m.Cost[number.Arc[arc]] = c
			}
			m.Update()
			var old, sources []int32
			for range 1 + rng.IntN(Lanes) {
				old = append(old, rng.Int32N(int32(vertices)))
				sources = append(sources, number.Vertex[old[len(old)-1]])
			}
			s.Run(m, sources)
			for lane, source := range old {
				for v, want := range bellmanFord(vertices, tail, head, cost, source) {
					if got := s.Labels[number.Vertex[v]][lane]; got != want {
						t.Fatalf("round %d: from %d to %d costs %v, want %v", round, source, v, got, want)
					}
				}
			}
		}
	}
}

func TestADenseGraphGetsNoHierarchy(t *testing.T) {
	const vertices = 600
	rng := rand.New(rand.NewPCG(2, 2))
	var tail, head []int32
	for range 8 * vertices {
		tail, head = append(tail, rng.Int32N(vertices)), append(head, rng.Int32N(vertices))
	}
	if g, _ := New(vertices, tail, head, 4); g.hierarchy != nil {
		t.Errorf("a random graph got a hierarchy of %d edges", len(g.hierarchy.upper))
	}
}

func TestVectorKernelsGiveTheSameBits(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 100 {
		vertices, tail, head, _ := randomGraph(rng)
		g, _ := newGraph(vertices, tail, head, math.MaxInt64)
		h := g.hierarchy
		edges, labels, isClimbed := make([]edgeCost, len(h.upper)), make([]Label, vertices), make([]bool, vertices)
		for i := range edges {
			edges[i] = edgeCost{rng.Float64(), rng.Float64()}
		}
		byUpper := make([]edgeCost, vertices)
		for v := range labels {
			isClimbed[v], byUpper[v] = rng.IntN(2) == 0, edgeCost{2 * rng.Float64(), 2 * rng.Float64()}
			for lane := range Lanes {
				labels[v][lane] = 3 * rng.Float64()
			}
		}
		plainLabels, plainByUpper := slices.Clone(labels), slices.Clone(byUpper)
		for v := range int32(vertices) {
			own := edges[h.first[v]:h.first[v+1]]
			climb(labels, &labels[v], h.above(v), own)
			climbGo(plainLabels, &plainLabels[v], h.above(v), own)
			if len(own) > 0 {
				shortcut(byUpper, h.above(v)[1:], own)
				shortcutGo(plainByUpper, h.above(v)[1:], own)
			}
		}
		descend(labels, isClimbed, h.first, h.upper, edges)
		descendGo(plainLabels, isClimbed, h.first, h.upper, edges)
		if !slices.Equal(labels, plainLabels) || !slices.Equal(byUpper, plainByUpper) {
			t.Fatal("the vector kernels differ from the plain ones")
		}
	}
}
