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
	routes, keepAll, margin := w.routes[:0], w.solver.options.Model == SUE, w.solver.margin[o.class]
	o.least, o.excess, o.choices = 0, 0, o.choices[:0]
	for i := range o.pairs {
		p := &o.pairs[i]
		p.least = w.search.Labels[p.sink][w.lane]
		first, cheapest, excess := len(routes), math.Inf(1), 0.0
		for _, r := range o.routesOf(p) {
			cost := w.stepCost[r.leaf]
			excess += r.flowVeh * max(cost-p.least, 0)
			if r.flowVeh > 0 || keepAll || cost <= p.least*(1+newTolerance) {
				if cost < cheapest {
					cheapest, p.best = cost, int32(len(routes))
				}
				routes = append(routes, r)
			}
		}
		if p.demand > 0 && p.reached() {
			if cheapest > p.least*(1+newTolerance)+margin {
				routes, cheapest = w.addLeastRoute(o, p, routes, first), p.least
			}
			if o.elastic != nil {
				o.elastic[i].surveyed = cheapest
			}
			o.least += p.demand * p.least
			o.excess += excess
		}
		if p.first, p.end = int32(first), int32(len(routes)); p.end-p.first > 1 {
			o.choices = append(o.choices, int32(i))
		}
	}
	w.routes, o.routes = routes, append(o.routes[:0], routes...)
	if o.liveSteps == 0 {
		o.liveSteps = len(o.steps)
	}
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

// addLeastRoute appends a least-cost route to the pair's, which are routes[first:],
// unless it is one of them.
func (w *worker) addLeastRoute(o *origin, p *pair, routes []route, first int) []route {
	leaf := w.leastStep(o, p.sink)
	for i := first; i < len(routes); i++ {
		if routes[i].key == w.stepKey[leaf] {
			p.best = int32(i)
			return routes
		}
	}
	p.best = int32(len(routes))
	return append(routes, route{key: w.stepKey[leaf], leaf: leaf})
}

// visit is what a worker knows of a vertex while it surveys one origin.
type visit struct {
	// step is the cheapest that ends here, if origin is the worker's stamp.
	origin uint32
	step   int32
	// trace is the stamp of the last trace that came here.
	trace uint32
}

// index finds the key of each step, and the cheapest step to each vertex.
func (w *worker) index(o *origin) {
	if w.stamp > math.MaxUint32/2 {
		clear(w.visits)
		w.stamp = 0
	}
	w.stamp++
	w.indexed, w.originStamp = true, w.stamp
	stepKey, head, arcKey := resize(&w.stepKey, len(o.steps)), w.solver.net.Graph.Head, w.solver.arcKey
	stepKey[0] = 0
	w.visits[o.source] = visit{origin: w.stamp}
	for at := 1; at < len(o.steps); at++ {
		s := o.steps[at]
		stepKey[at] = stepKey[s.parent] + arcKey[s.label]
		if v := &w.visits[head[s.label]]; v.origin != w.stamp || w.stepCost[at] < w.stepCost[v.step] {
			v.origin, v.step = w.stamp, int32(at)
		}
	}
}

// leastStep returns the last step of a least-cost route to a vertex that the
// origin reaches. It adds to the tree whatever part of the route is new.
func (w *worker) leastStep(o *origin, vertex int32) int32 {
	if !w.indexed {
		w.index(o)
	}
	at := w.trace(vertex, 1+tieTolerance)
	for slack := 4 * tieTolerance; at < 0; slack *= 4 {
		at = w.trace(vertex, 1+slack)
	}
	head := w.solver.net.Graph.Head
	for i := len(w.arcs) - 1; i >= 0; i-- {
		arc := w.arcs[i]
		o.steps = append(o.steps, step{at, arc})
		w.stepCost = append(w.stepCost, w.stepCost[at]+w.arcCost[arc])
		w.stepKey = append(w.stepKey, w.stepKey[at]+w.solver.arcKey[arc])
		at = int32(len(o.steps) - 1)
		v := &w.visits[head[arc]]
		v.origin, v.step = w.originStamp, at
	}
	return at
}

// trace goes back from a vertex, along arcs that cost no more than limit times
// the least, until it meets a step that does not either. It returns that step,
// and leaves the arcs in w.arcs; or it returns -1 if the limit is too tight. It
// is a depth-first search, because arcs of no cost may form loops.
func (w *worker) trace(vertex int32, limit float64) int32 {
	g, labels, lane := w.solver.net.Graph, w.search.Labels, w.lane%paths.Lanes
	w.stamp++
	w.arcs = w.arcs[:0]
	for {
		v, bound := &w.visits[vertex], labels[vertex][lane]*limit
		if v.origin == w.originStamp && w.stepCost[v.step] <= bound {
			return v.step
		}
		v.trace = w.stamp
		best, bestCost := int32(-1), math.Inf(1)
		for _, arc := range g.In(vertex) {
			tail := g.Tail[arc]
			if cost := labels[tail][lane] + w.arcCost[arc]; cost < bestCost && w.visits[tail].trace != w.stamp {
				best, bestCost = arc, cost
			}
		}
		switch {
		case bestCost <= bound && best >= 0:
			w.arcs, vertex = append(w.arcs, best), g.Tail[best]
		case len(w.arcs) == 0:
			return -1
		default:
			vertex, w.arcs = g.Head[w.arcs[len(w.arcs)-1]], w.arcs[:len(w.arcs)-1]
		}
	}
}
