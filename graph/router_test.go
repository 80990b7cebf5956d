package graph_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/divert-gis/divert/graph"
)

func tangle(rng *rand.Rand) (*graph.Network, []float64) {
	net := &graph.Network{Nodes: make([]graph.Node, 2+rng.IntN(4))}
	net.Nodes[0].Centroid = rng.IntN(2) == 0
	var cost []float64
	for range 1 + rng.IntN(10) {
		l := graph.Link{From: graph.NodeIndex(rng.IntN(len(net.Nodes))), To: graph.NodeIndex(rng.IntN(len(net.Nodes))), Use: make([]graph.Use, 1)}
		if rng.IntN(10) == 0 {
			l.Use[0].Ban = graph.BanAccess
		}
		net.Links, cost = append(net.Links, l), append(cost, float64(rng.IntN(5)))
	}
	for range rng.IntN(6) {
		var ban []graph.LinkIndex
		for _, i := range rng.Perm(len(net.Links)) {
			if len(ban) == 0 || len(ban) < 3 && net.Links[i].From == net.Links[ban[len(ban)-1]].To {
				ban = append(ban, graph.LinkIndex(i))
			}
		}
		if len(ban) > 1 {
			net.TurnBans = append(net.TurnBans, graph.TurnBan{Links: ban, Applies: []bool{rng.IntN(5) > 0}})
		}
	}
	return net, cost
}

// mayFollow reports whether a link may extend a walk from a node.
func mayFollow(net *graph.Network, from graph.NodeIndex, walk []graph.LinkIndex, link graph.LinkIndex) bool {
	if len(walk) > 0 {
		if from = net.Links[walk[len(walk)-1]].To; net.Nodes[from].Centroid {
			return false
		}
	}
	walk = append(slices.Clone(walk), link)
	return net.Links[link].From == from && net.Links[link].Use[0].Open() && !slices.ContainsFunc(net.TurnBans, func(ban graph.TurnBan) bool {
		return ban.AppliesTo(0) && slices.Equal(walk[max(len(walk)-len(ban.Links), 0):], ban.Links)
	})
}

// leastByWalking tries every walk, but for those whose last two links it has
// already reached as cheaply: no ban is longer than three.
func leastByWalking(net *graph.Network, from graph.NodeIndex, cost []float64) []float64 {
	least, seen := slices.Repeat([]float64{math.Inf(1)}, len(net.Nodes)), map[string]float64{}
	var walkOn func(walk []graph.LinkIndex, at graph.NodeIndex, total float64)
	walkOn = func(walk []graph.LinkIndex, at graph.NodeIndex, total float64) {
		key := fmt.Sprint(walk[max(len(walk)-2, 0):])
		if before, ok := seen[key]; ok && before <= total {
			return
		}
		seen[key], least[at] = total, min(least[at], total)
		for link := range graph.LinkIndex(len(net.Links)) {
			if mayFollow(net, from, walk, link) {
				walkOn(append(slices.Clone(walk), link), net.Links[link].To, total+cost[link])
			}
		}
	}
	walkOn(nil, from, 0)
	return least
}

func TestRouterFindsTheCheapestLegalRoutes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 1500 {
		net, cost := tangle(rng)
		router, from := graph.NewRouter(net, 0), graph.NodeIndex(rng.IntN(len(net.Nodes)))
		want := leastByWalking(net, from, cost)
		if got := router.Costs(from, cost); !slices.Equal(got, want) {
			t.Fatalf("round %d: costs %v, want %v", round, got, want)
		}
		for to, least := range want {
			route, found := router.Route(from, graph.NodeIndex(to), cost)
			total, at := 0.0, from
			for i, link := range route {
				if total, at = total+cost[link], net.Links[link].To; !mayFollow(net, from, route[:i], link) {
					t.Fatalf("round %d: route %v is not allowed", round, route)
				}
			}
			if found == math.IsInf(least, 1) || found && (total != least || int(at) != to) {
				t.Fatalf("round %d: route %v to node %d costs %v, want %v", round, route, to, total, least)
			}
		}
	}
}

func TestCoreLeavesOutOneWayStubs(t *testing.T) {
	net := &graph.Network{Nodes: make([]graph.Node, 6)}
	for _, ends := range [][2]graph.NodeIndex{{0, 1}, {1, 2}, {2, 0}, {2, 3}, {3, 4}, {4, 3}, {5, 0}} {
		net.Links = append(net.Links, graph.Link{From: ends[0], To: ends[1], Use: make([]graph.Use, 1)})
	}
	if got, want := graph.NewRouter(net, 0).Core(), []bool{true, true, true, false, false, false, false}; !slices.Equal(got, want) {
		t.Errorf("core %v, want %v", got, want)
	}
}

// A banned turn sends the route round the block.
func ExampleRouter_Route() {
	net := &graph.Network{Nodes: make([]graph.Node, 4), TurnBans: []graph.TurnBan{{Links: []graph.LinkIndex{0, 1}}}}
	for _, ends := range [][2]graph.NodeIndex{{0, 1}, {1, 2}, {1, 3}, {3, 2}} {
		net.Links = append(net.Links, graph.Link{From: ends[0], To: ends[1], Use: make([]graph.Use, 1)})
	}
	fmt.Println(graph.NewRouter(net, 0).Route(0, 2, []float64{1, 1, 1, 1}))
	// Output: [0 2 3] true
}
