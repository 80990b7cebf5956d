package assign_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/divert-gis/divert/assign"
	"github.com/divert-gis/divert/graph"
)

// The checks in this file work from the model's equations and from graph.Router,
// and share neither costs nor searches with the solver.

func solve(tb testing.TB, p assign.Problem, o assign.Options) *assign.Result {
	tb.Helper()
	r, err := assign.Solve(tb.Context(), p, o)
	if err != nil {
		tb.Fatal(err)
	}
	return r
}

func near(tb testing.TB, what string, got, want, tolerance float64) {
	tb.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		tb.Fatalf("%s is %v, want %v within %g", what, got, want, tolerance)
	}
}

// linkCost is one class's cost on a link, with flows given by class.
func linkCost(p assign.Problem, class, link int, flowVeh []float64) float64 {
	c, l := p.Classes[class], &p.Network.Links[link]
	use := l.Use[class]
	load, capacity := 0.0, use.CapacityVeh
	for n, flow := range flowVeh {
		if c.Equivalents != nil {
			load += c.Equivalents[n] * flow
		} else {
			load += p.Classes[n].PCE / c.PCE * flow
		}
	}
	if capacity == 0 {
		capacity = l.CapacityPCU / c.PCE
	}
	if l.Alpha != nil {
		c.Alpha = *l.Alpha
	}
	if l.Beta != nil {
		c.Beta = *l.Beta
	}
	cost := c.ValueOfTime*use.FreeFlowH*(1+c.Alpha*math.Pow(load/capacity, c.Beta)) + c.CostPerKm*l.LengthKm
	if !p.IgnoreTolls {
		cost += use.Toll()
	}
	return cost
}

func flowsOn(r *assign.Result, link int) []float64 {
	flowVeh := make([]float64, len(r.Classes))
	for class := range flowVeh {
		flowVeh[class] = r.Classes[class].FlowVeh[link]
	}
	return flowVeh
}

func linkCosts(p assign.Problem, r *assign.Result, class int) []float64 {
	cost := make([]float64, len(p.Network.Links))
	for link := range cost {
		cost[link] = linkCost(p, class, link, flowsOn(r, link))
	}
	return cost
}

func routeCost(links []graph.LinkIndex, cost []float64) float64 {
	total := 0.0
	for _, link := range links {
		total += cost[link]
	}
	return total
}

// checkLoading requires legal routes that carry the demand and add up to the
// links' flows, and flow that is conserved at every node.
func checkLoading(tb testing.TB, p assign.Problem, r *assign.Result) {
	tb.Helper()
	net := p.Network
	for class, c := range r.Classes {
		tolerance := 1e-11 * (1 + p.Demand[class].TotalVeh())
		onLinks, balance := make([]float64, len(net.Links)), make([]float64, len(net.Nodes))
		for i, pair := range c.Pairs {
			from, to := net.Zones[pair.Origin].Node, net.Zones[pair.Destination].Node
			balance[from] += pair.AssignedVeh
			balance[to] -= pair.AssignedVeh
			onRoutes := 0.0
			for route := range c.Routes.Of(i) {
				if fault := routeFault(net, class, route.Links, from, to); fault != "" || route.FlowVeh <= 0 {
					tb.Fatalf("class %d, pair %d: route %v with flow %v %s", class, i, route.Links, route.FlowVeh, fault)
				}
				onRoutes += route.FlowVeh
				for _, link := range route.Links {
					onLinks[link] += route.FlowVeh
				}
			}
			near(tb, "the flow on a pair's routes", onRoutes, pair.AssignedVeh, 1e-11*pair.AssignedVeh)
		}
		for i := range net.Links {
			near(tb, "the flow on a link", c.FlowVeh[i], onLinks[i], tolerance)
			balance[net.Links[i].From] -= c.FlowVeh[i]
			balance[net.Links[i].To] += c.FlowVeh[i]
		}
		for _, rest := range balance {
			near(tb, "the flow left at a node", rest, 0, tolerance)
		}
		a := c.Account()
		near(tb, "the trips accounted for", a.Assigned+a.Intrazonal+a.Unassigned+a.Suppressed, p.Demand[class].TotalVeh(), tolerance)
	}
}

func routeFault(net *graph.Network, class int, links []graph.LinkIndex, from, to graph.NodeIndex) string {
	at := from
	for i, link := range links {
		l := &net.Links[link]
		if l.From != at || !l.Use[class].Open() || i > 0 && net.Nodes[at].Centroid {
			return fmt.Sprint("may not take link ", link)
		}
		for _, ban := range net.TurnBans {
			if ban.AppliesTo(class) && slices.Equal(links[i:min(len(links), i+len(ban.Links))], ban.Links) {
				return fmt.Sprint("breaks ban ", ban.Links)
			}
		}
		at = l.To
	}
	if at != to {
		return "ends in the wrong place"
	}
	return ""
}

// gapOn returns a class's relative gap on the costs, over the flow that chooses.
func gapOn(tb testing.TB, p assign.Problem, r *assign.Result, class int, cost []float64) float64 {
	tb.Helper()
	c, router := &r.Classes[class], graph.NewRouter(p.Network, class)
	var fromOrigin []float64
	paid, least := 0.0, 0.0
	for i, pair := range c.Pairs {
		if i == 0 || pair.Origin != c.Pairs[i-1].Origin {
			fromOrigin = router.Costs(p.Network.Zones[pair.Origin].Node, cost)
		}
		mu := fromOrigin[p.Network.Zones[pair.Destination].Node]
		if math.IsInf(mu, 1) != (pair.Status == assign.Unassigned) {
			tb.Fatalf("class %d, pair %d: status %d, but the least cost is %v", class, i, pair.Status, mu)
		}
		if pair.Status == assign.Assigned && r.Model != assign.SO {
			near(tb, "a pair's least cost", pair.LeastCost, mu, 1e-11*mu)
		}
		for route := range c.Routes.Of(i) {
			if !route.Fixed {
				paid, least = paid+route.FlowVeh*routeCost(route.Links, cost), least+route.FlowVeh*mu
			}
		}
	}
	if paid == 0 {
		return 0
	}
	return paid/least - 1
}

// checkEquilibrium requires each class to have met the gap.
func checkEquilibrium(tb testing.TB, p assign.Problem, r *assign.Result, gap float64) {
	tb.Helper()
	if !r.Converged() {
		tb.Fatalf("%s after %d iterations, at gaps %v", r.Stop, r.Iterations, r.History[len(r.History)-1].ClassGap)
	}
	for class := range r.Classes {
		near(tb, "the recomputed gap", gapOn(tb, p, r, class, linkCosts(p, r, class)), 0, gap+1e-12)
	}
}
