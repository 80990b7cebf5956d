package assign

import (
	"fmt"
	"math"
)

// maxDemandRounds bounds the turns that trips and routes take between two surveys.
const maxDemandRounds = 6

// Wanted trips stay within this factor of those at the reference cost, which keeps
// them positive and finite whatever the costs of an early iteration.
const widestResponse = 1e12

// elasticPair is a pair's demand curve.
type elasticPair struct {
	// flowVeh is the trips at the reference cost. If that is zero they are fixed.
	flowVeh, cost float64
	// surveyed is the cost of the cheapest of the pair's routes in the last survey.
	surveyed float64
}

// wantedVeh returns the trips that are made at a cost.
func (e elasticPair) wantedVeh(cost, elasticity float64) float64 {
	if e.cost == 0 {
		return e.flowVeh
	}
	return e.flowVeh * min(max(math.Pow(cost/e.cost, elasticity), 1/widestResponse), widestResponse)
}

// setElastic gives the pairs of elastic classes their demand curves.
func (s *solver) setElastic() error {
	reference := s.problem.Reference
	for i := range s.origins {
		o := &s.origins[i]
		c := &s.problem.Classes[o.class]
		if reference == nil || c.Elasticity == 0 {
			continue
		}
		if !s.elastic {
			if s.problem.IgnoreTolls {
				return fmt.Errorf("class %s: elastic demand cannot be combined with ignoring tolls", c.Name)
			}
			if err := s.problem.checkSamePairs(reference, "reference"); err != nil {
				return err
			}
		}
		s.elastic, o.elasticity, o.elastic = true, c.Elasticity, make([]elasticPair, len(o.pairs))
		for j, p := range o.pairs {
			o.elastic[j].flowVeh = p.demand
			if was := &reference.Classes[o.class].Pairs[p.index]; was.Status == Assigned && isAmount(was.LeastCost) {
				o.elastic[j].cost = was.LeastCost
			}
		}
	}
	return nil
}

// assessDemand adds to each elastic origin's excess the trips by which its pairs
// are off their demand curves.
func (s *solver) assessDemand() error {
	if s.costs.marginal {
		if err := s.surveyBorne(); err != nil {
			return err
		}
	}
	for i := range s.origins {
		o := &s.origins[i]
		for j, e := range o.elastic {
			if p := &o.pairs[j]; p.demand > 0 && e.cost > 0 && o.borne(j) == 0 {
				trips, zones := s.problem.Demand[o.class][p.index], s.problem.Network.Zones
				return fmt.Errorf("class %s: the trip from zone %s to zone %s has come to cost nothing, so elastic demand for it has no bound",
					s.problem.Classes[o.class].Name, zones[trips.Origin].ID, zones[trips.Destination].ID)
			}
		}
	}
	return s.eachOrigin(func(_ *worker, o *origin) {
		for j, e := range o.elastic {
			if p := &o.pairs[j]; p.end > p.first {
				o.excess += s.tripWeight(p) * math.Abs(e.wantedVeh(o.borne(j), o.elasticity)-p.demand)
			}
		}
	})
}

// tripWeight returns what one of a pair's trips counts for in the gap.
func (s *solver) tripWeight(p *pair) float64 {
	if s.options.Model == SUE {
		return 1
	}
	return p.least
}

// adjustDemand moves the trips of each elastic origin in turn towards its demand
// curves. It reports whether they were within each class's goal already.
func (s *solver) adjustDemand(goal []float64) (settled bool, err error) {
	if !s.elastic {
		return true, nil
	}
	if err := s.updateCosts(); err != nil {
		return false, err
	}
	excess := make([]float64, len(goal))
	for i := 0; i < len(s.origins) && s.ctx.Err() == nil; i++ {
		if o := &s.origins[i]; o.elastic != nil {
			excess[o.class] += s.workers[0].adjustDemand(o)
		}
	}
	return within(excess, goal), s.ctx.Err()
}

// adjustDemand scales each pair's routes alike, and returns the origin's excess
// before it did.
func (w *worker) adjustDemand(o *origin) (excess float64) {
	w.priceRoutes(o)
	clear(resize(&w.change, len(o.routes)))
	growth, stiffness := resize(&w.share, len(o.pairs)), 0.0
	for i, e := range o.elastic {
		p := &o.pairs[i]
		if growth[i] = 0; p.end == p.first || p.demand == 0 || p.least == 0 {
			continue
		}
		least := w.cheapest(o, p)
		// What a driver bears is taken to have moved as the cost of route choice has.
		wantedVeh := e.wantedVeh(o.borne(i)*(least/e.surveyed), o.elasticity)
		growth[i] = wantedVeh/p.demand - 1
		for r := p.first; r < p.end; r++ {
			w.change[r] = growth[i] * o.routes[r].flowVeh
		}
		excess += w.solver.tripWeight(p) * math.Abs(wantedVeh-p.demand)
		stiffness += (wantedVeh - p.demand) * (wantedVeh - p.demand) * least / (-o.elasticity * max(wantedVeh, p.demand))
	}
	t := w.glide(o, stiffness, func(t float64) float64 { return stiffness * (1 - t) })
	for i := range o.pairs {
		o.pairs[i].demand += t * growth[i] * o.pairs[i].demand
	}
	return excess
}
