package assign

import (
	"math"

	"github.com/divert-gis/divert/internal/paths"
)

// Sums of the same costs in different orders differ in their last bits. These
// are the shares of a cost within which a beginning of a route counts as least,
// and beyond which a new route counts as cheaper than those that a pair has.
const (
	tieTolerance = 4e-15
	newTolerance = 8e-15
)

// These steer a sparing survey.
const (
	// The pairs that get no new route hold at most this share of their origin's excess.
	trifleShare = 0.1
	// A new route may forgo this share of the saving, to be more like the old.
	slackShare = 0.3
	// An empty route stays for idleSurveys, if the share by which it is too dear is
	// within nearGaps times its origin's gap, and within nearLimit. Ties tip to and fro,
	// and a pair that had lost the other side could not follow them.
	idleSurveys = 2
	nearGaps    = 1000
	nearLimit   = 0.02
)

// survey finds every pair's least cost on the metrics, gives each pair a route
// of that cost if it has none, and adds up each origin's part of the gap.
func (s *solver) survey() error { return s.search((*worker).survey) }

// surveyBorne finds the least that a driver can pay, where the survey went by
// marginal cost.
func (s *solver) surveyBorne() error {
	if err := s.setMetrics(s.costs.borne); err != nil {
		return err
	}
	return s.search(func(w *worker, o *origin) {
		for i := range resize(&o.leastBorne, len(o.pairs)) {
			o.leastBorne[i] = w.search.Labels[o.pairs[i].sink][w.lane]
		}
	})
}

// search visits each origin with a worker that holds its least costs on the metrics.
func (s *solver) search(visit func(w *worker, o *origin)) error {
	return s.parallel(len(s.batches), func(w *worker, i int) {
		origins := s.batches[i]
		var sources [paths.Lanes]int32
		for lane := range origins {
			sources[lane] = origins[lane].source
		}
		metric := s.metrics[origins[0].class]
		w.search.Run(metric, sources[:len(origins)])
		for lane := range origins {
			w.lane, w.arcCost, w.indexed = lane, metric.Cost, false
			visit(w, &origins[lane])
		}
	})
}

func (w *worker) survey(o *origin) {
	if len(o.steps) > o.liveSteps+o.liveSteps/2 && o.liveSteps > 0 {
		w.prune(o)
	}
	w.price(o)
	w.measure(o)
	routes, margin := w.routes[:0], w.solver.margin[o.class]
	trifle, near := w.solver.allowances(o)
	o.choices = o.choices[:0]
	for i := range o.pairs {
		p := &o.pairs[i]
		first := len(routes)
		var cheapest float64
		routes, cheapest = w.sift(o, p, routes, near)
		if p.demand > 0 && p.reached() {
			if cheapest > p.least*(1+newTolerance)+margin && (cheapest-p.least)*p.demand >= trifle {
				routes = w.addRoute(o, p, routes, first)
				cheapest = w.stepCost[routes[p.best].leaf]
			}
			if o.elastic != nil {
				o.elastic[i].surveyed = cheapest
			}
		}
		if p.first, p.end = int32(first), int32(len(routes)); p.end-p.first > 1 {
			o.choices = append(o.choices, int32(i))
		}
	}
	w.routes, o.routes = routes, append(o.routes[:0], routes...)
	if o.liveSteps == 0 {
		o.liveSteps = len(o.steps)
	}
	if w.solver.sparing {
		o.listCouples()
	}
}

// sift appends those of a pair's routes that stay, and returns the cost of the cheapest.
func (w *worker) sift(o *origin, p *pair, routes []route, near float64) ([]route, float64) {
	cheapest := math.Inf(1)
	for _, r := range o.routesOf(p) {
		if r.idle++; r.flowVeh > 0 {
			r.idle = 0
		}
		cost := w.stepCost[r.leaf]
		if r.idle == 0 || cost <= p.least*(1+newTolerance) || r.idle <= idleSurveys && cost <= p.least*(1+near) || w.solver.options.Model == SUE {
			if cost < cheapest {
				cheapest, p.best = cost, int32(len(routes))
			}
			routes = append(routes, r)
		}
	}
	return routes, cheapest
}

// allowances returns the saving, over all a pair's trips, that is too small for a
// new route, and the share by which an empty route may be too dear and stay.
func (s *solver) allowances(o *origin) (trifle, near float64) {
	if !s.sparing || o.least == 0 {
		return 0, 0
	}
	return max(o.excess*trifleShare, o.least*s.options.Gap*targetShare) / float64(len(o.pairs)), min(nearGaps*o.excess/o.least, nearLimit)
}

// measure sets the least costs of an origin's pairs, and its part of the gap.
func (w *worker) measure(o *origin) {
	var least, excess float64
	for i := range o.pairs {
		p := &o.pairs[i]
		if p.least = w.search.Labels[p.sink][w.lane]; p.demand > 0 && p.reached() {
			least += p.demand * p.least
			for _, r := range o.routesOf(p) {
				excess += r.flowVeh * max(w.stepCost[r.leaf]-p.least, 0)
			}
		}
	}
	o.least, o.excess = least, excess
}

// price sets stepCost to the cost from the origin to the end of each step.
func (w *worker) price(o *origin) {
	stepCost, arcCost := resize(&w.stepCost, len(o.steps)), w.arcCost
	stepCost[0] = 0
	for at := 1; at < len(o.steps); at++ {
		s := o.steps[at]
		stepCost[at] = stepCost[s.parent] + arcCost[s.label]
	}
}

// addRoute appends a cheaper route to the pair's, which are routes[first:], unless
// it is one of them.
func (w *worker) addRoute(o *origin, p *pair, routes []route, first int) []route {
	if !w.indexed {
		w.index(o)
	}
	at := int32(-1)
	if w.solver.sparing && len(routes) > first {
		at = w.amend(o, p, routes[p.best].leaf)
	}
	for tolerance := tieTolerance; at < 0; tolerance *= 4 {
		w.beginTrace()
		at = w.trace(p.sink, 1+tolerance, 0)
	}
	leaf := w.graft(o, at)
	for i := first; i < len(routes); i++ {
		if routes[i].key == w.stepKey[leaf] {
			p.best = int32(i)
			return routes
		}
	}
	p.best = int32(len(routes))
	return append(routes, route{key: w.stepKey[leaf], leaf: leaf})
}
