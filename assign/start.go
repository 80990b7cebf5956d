package assign

import (
	"math"
	"slices"
	"sort"

	"github.com/divert-gis/divert/graph"
)

// roundingShare is the share of a pair's trips that rounding may lose or add.
const roundingShare = 1e-12

// begin gives every pair's trips a route: those of [Options.Start] where they are
// still open, and otherwise the cheapest.
func (s *solver) begin() error {
	if start := s.options.Start; start != nil {
		if err := s.problem.checkEarlier(start, "starting"); err != nil {
			return err
		}
		if err := s.adopt(start); err != nil {
			return err
		}
	}
	if err := s.addAlternatives(); err != nil || !s.hasUnplaced() {
		return err
	}
	if err := s.loadAndSurvey(); err != nil {
		return err
	}
	s.place()
	return s.checkReached()
}

// keep loads the routes of base, and returns each class's flow that had to move.
func (s *solver) keep(base *Result) ([]float64, error) {
	for i := range s.origins {
		o := &s.origins[i]
		for j := range o.pairs {
			if was := &base.Classes[o.class].Pairs[o.pairs[j].index]; was.Status == Assigned {
				o.pairs[j].demand = was.AssignedVeh
			}
		}
	}
	if err := s.adopt(base); err != nil {
		return nil, err
	}
	displacedVeh := make([]float64, len(s.problem.Classes))
	if s.hasUnplaced() {
		if err := s.setMetrics(func(section int32, class int) float64 { return s.earlierCost(base, section, class) }); err != nil {
			return nil, err
		}
		if err := s.survey(); err != nil {
			return nil, err
		}
		if err := s.checkReached(); err != nil {
			return nil, err
		}
		displacedVeh = s.place()
	}
	return displacedVeh, s.loadAndSurvey()
}

// earlierCost returns what a section cost in a result, or +Inf if it is now shut.
func (s *solver) earlierCost(r *Result, section int32, class int) float64 {
	if !s.open(section, class) {
		return math.Inf(1)
	}
	cost := 0.0
	for _, link := range s.net.Sections.Of(section) {
		if c := r.Classes[class].Cost[link]; isAmount(c) {
			cost += min(c, greatestCost)
		}
	}
	return cost
}

func (s *solver) open(section int32, class int) bool {
	return !math.IsInf(s.costs.curves[int(section)*s.costs.classes+class].constant, 1)
}

// unplacedVeh returns those of a pair's trips that are on none of its routes.
func (o *origin) unplacedVeh(p *pair) float64 {
	if rest := p.demand - totalVeh(o.routesOf(p)); rest > p.demand*roundingShare {
		return rest
	}
	return 0
}

func (s *solver) hasUnplaced() bool {
	for i := range s.origins {
		o := &s.origins[i]
		for j := range o.pairs {
			if o.unplacedVeh(&o.pairs[j]) > 0 {
				return true
			}
		}
	}
	return false
}

// place puts the trips that have no route on the cheapest of the last survey, and
// returns their flow by class.
func (s *solver) place() []float64 {
	placedVeh := make([]float64, len(s.problem.Classes))
	for i := range s.origins {
		o := &s.origins[i]
		for j := range o.pairs {
			if p := &o.pairs[j]; p.end > p.first {
				rest := o.unplacedVeh(p)
				o.routes[p.best].flowVeh += rest
				placedVeh[o.class] += rest
			}
		}
	}
	return placedVeh
}

// adopter copies one class's routes from an earlier result.
type adopter struct {
	from *ClassResult
	// begins is indexed by link: the section that starts with it, or else 0.
	begins []int32
	// open is indexed by arc.
	open []bool
}

// adopt gives each pair its routes in an earlier result, scaled to its trips.
// The flow of a route that is now closed is left unplaced.
func (s *solver) adopt(r *Result) error {
	begins := make([]int32, len(s.problem.Network.Links))
	for section := int32(1); int(section) < s.net.Sections.Len(); section++ {
		begins[s.net.Sections.Of(section)[0]] = section
	}
	adopters := make([]adopter, len(r.Classes))
	for class := range adopters {
		open := make([]bool, len(s.arcKey))
		for arc, section := range s.net.Section {
			open[arc] = s.open(section, class)
		}
		for _, breach := range s.net.Breaches {
			if s.problem.Network.TurnBans[breach.Ban].AppliesTo(class) {
				open[breach.Arc] = false
			}
		}
		adopters[class] = adopter{&r.Classes[class], begins, open}
	}
	return s.eachOrigin(func(w *worker, o *origin) { w.adopt(o, &adopters[o.class]) })
}

func (w *worker) adopt(o *origin, a *adopter) {
	demand, earlier := w.solver.problem.Demand[o.class], a.from.Pairs
	zone := demand[o.firstPair].Origin
	at := sort.Search(len(earlier), func(i int) bool { return earlier[i].Origin >= zone })
	w.stepKey = append(w.stepKey[:0], 0)
	o.routes = make([]route, 0, len(o.pairs)+len(o.pairs)/4)
	var copied *tree
	for i := range o.pairs {
		p := &o.pairs[i]
		p.first, p.end = int32(len(o.routes)), int32(len(o.routes))
		destination := demand[p.index].Destination
		for at < len(earlier) && earlier[at].Origin == zone && earlier[at].Destination < destination {
			at++
		}
		ends := a.from.Routes.endsOf(at)
		if at == len(earlier) || earlier[at].Origin != zone || earlier[at].Destination != destination || len(ends) == 0 || p.demand == 0 {
			continue
		}
		if t := a.from.Routes.treeOf(at); t != copied {
			w.copyTree(o, a, t)
			copied = t
		}
		w.adoptRoutes(o, a, p, ends)
	}
	w.prune(o)
}

// copyTree adds an earlier tree to the origin's. It sets moved to the new place
// of each step, or to -1 where the way is now shut.
func (w *worker) copyTree(o *origin, a *adopter, t *tree) {
	o.steps = slices.Grow(o.steps, len(t.steps))
	moved := resize(&w.moved, len(t.steps))
	moved[0] = 0
	for i := 1; i < len(t.steps); i++ {
		s := t.steps[i]
		links := []graph.LinkIndex{graph.LinkIndex(^s.label)}
		if s.label >= 0 {
			links = a.from.Routes.sections.Of(s.label)
		}
		at := moved[s.parent]
		for _, link := range links {
			if at < 0 || int(link) >= len(a.begins) {
				at = -1
				break
			}
			if section := a.begins[link]; section != 0 {
				at = w.extend(o, a, at, section)
			}
		}
		moved[i] = at
	}
}

// vertexOf returns where a step ends.
func (w *worker) vertexOf(o *origin, at int32) int32 {
	if at == 0 {
		return o.source
	}
	return w.solver.net.Graph.Head[o.steps[at].label]
}

// extend adds the step that takes a section, or returns -1 if none may.
func (w *worker) extend(o *origin, a *adopter, at, section int32) int32 {
	net := w.solver.net
	for _, arc := range net.Graph.Out(w.vertexOf(o, at)) {
		if net.Section[arc] == section && a.open[arc] {
			o.steps = append(o.steps, step{at, arc})
			w.stepKey = append(w.stepKey, w.stepKey[at]+w.solver.arcKey[arc])
			return int32(len(o.steps) - 1)
		}
	}
	return -1
}

func (w *worker) adoptRoutes(o *origin, a *adopter, p *pair, ends []routeEnd) {
	total := 0.0
	for _, end := range ends {
		total += end.flowVeh
	}
	scale := p.demand / total
	if math.Abs(scale-1) <= roundingShare {
		scale = 1
	}
	for _, end := range ends {
		leaf := w.moved[end.leaf]
		if leaf >= 0 && w.vertexOf(o, leaf) != p.sink {
			leaf = w.extend(o, a, leaf, 0)
		}
		if leaf < 0 || w.vertexOf(o, leaf) != p.sink || !isAmount(end.flowVeh*scale) {
			continue
		}
		same := slices.IndexFunc(o.routesOf(p), func(r route) bool { return r.key == w.stepKey[leaf] })
		if same < 0 {
			same = int(p.end - p.first)
			o.routes = append(o.routes, route{key: w.stepKey[leaf], leaf: leaf})
			p.end++
		}
		o.routesOf(p)[same].flowVeh += end.flowVeh * scale
	}
}
