package assign_test

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/divert-gis/divert/assign"
	"github.com/divert-gis/divert/graph"
)

// At elasticity -1 the spending q * 10 (1 + q/capacity) stays at 1000 * 20, which
// is a quadratic in q.
func TestElasticDemandOnOneLink(t *testing.T) {
	for _, model := range []assign.Model{assign.UE, assign.SUE, assign.SO} {
		for _, capacity := range []float64{250, 4000} {
			p, o := smallProblem(1000, road{0, 1, 10, 1000}), assign.Options{Model: model, Gap: 1e-12}
			p.Classes[0].Elasticity = -1
			base := solve(t, p, o)
			checkFlows(t, base, 1000)
			p = withWorks(p, graph.WorkZone{Links: []graph.LinkIndex{0}, CapacityPCU: capacity})
			p.Reference = base
			want := capacity * (math.Sqrt(1+8000/capacity) - 1) / 2
			r := solve(t, p, o)
			checkFlows(t, r, want)
			near(t, "the suppressed trips", r.Classes[0].Account().Suppressed, 1000-want, 1e-6)
			o.Algorithm = assign.MSA
			near(t, "msa's flow", solve(t, p, o).Classes[0].FlowVeh[0], want, 0.1)
		}
	}
}

func TestNoElasticityIsFixedDemand(t *testing.T) {
	for seed := range uint64(10) {
		p, o := hardProblem(seed, 6), tight
		o.Start = solve(t, p, o)
		p = withWorks(p, graph.WorkZone{Links: busiestLink(o.Start), CapacityPCU: 200})
		fixed := solve(t, p, o)
		if p.Reference = o.Start; !reflect.DeepEqual(solve(t, p, o), fixed) {
			t.Errorf("seed %d: a reference changed the result", seed)
		}
	}
}

func TestElasticPairsEndOnTheirCurves(t *testing.T) {
	for seed := range uint64(45) {
		p, o := hardProblem(seed, 6), tight
		o.Model = []assign.Model{assign.UE, assign.UE, assign.SUE, assign.UE, assign.SO}[seed%5]
		for class := range p.Classes {
			p.Classes[class].Elasticity = []float64{-0.4, 0, -2, -0.05}[class]
		}
		base := solve(t, p, tight)
		p = withWorks(p, graph.WorkZone{Links: busiestLink(base), CapacityPCU: 300, ClosedTo: []int{len(p.Classes) - 1}})
		p.Reference, o.Start = base, base
		r := solve(t, p, o)
		checkLoading(t, p, r)
		if o.Model == assign.UE {
			checkEquilibrium(t, p, r, o.Gap)
		}
		for class, c := range r.Classes {
			for i, pair := range c.Pairs {
				if was := base.Classes[class].Pairs[i].LeastCost; pair.Status == assign.Assigned && was > 0 {
					want := pair.FlowVeh * math.Pow(pair.LeastCost/was, p.Classes[class].Elasticity)
					near(t, "a pair's trips under "+string(o.Model), pair.AssignedVeh, want, 1e-5*pair.FlowVeh)
				}
			}
		}
	}
}

func TestElasticDemandRefusesATripThatBecomesFree(t *testing.T) {
	p := smallProblem(1000, road{0, 1, 0, 1000})
	p.Classes[0].Elasticity, p.Network.Links[0].Use[0].PointToll = -0.5, 3
	p.Reference = solve(t, p, tight)
	p.Network.Links[0].Use[0].PointToll = 0
	if _, err := assign.Solve(t.Context(), p, tight); err == nil || !strings.Contains(err.Error(), "zone A to zone B has come to cost nothing") {
		t.Error(err)
	}
}
