package assign

import (
	"context"
	"errors"
	"math"
	"slices"
)

// Solve loads the problem's demand onto its network. A solve that ends short of
// the gap is no error: [Result.Stop] tells why it ended. Trips that have no route
// give an [*UnreachableError], unless the options allow them.
//
// The same problem and options give the same result, bit for bit, with any number
// of threads.
func Solve(ctx context.Context, p Problem, o Options) (*Result, error) {
	s, err := newSolver(ctx, &p, o)
	if err != nil {
		return nil, err
	}
	if err := s.setElastic(); err != nil {
		return nil, err
	}
	s.costs.setMarginal(p.Classes, s.options.Model == SO)
	if s.options.Model == SUE {
		s.setLogit()
	}
	var stop Stop
	if s.options.Algorithm == MSA {
		stop, err = s.average()
	} else {
		stop, err = s.project()
	}
	if err == nil && s.costs.marginal && !s.elastic {
		err = s.surveyBorne()
	}
	if err != nil {
		return nil, err
	}
	return s.result(stop, s.history[len(s.history)-1])
}

// KeepRoutes loads the routes of base, a result for the same demand, onto the
// problem's network: nobody diverts who need not. Flow whose route is closed
// takes the open route that is cheapest at the costs of base, and is counted in
// [ClassResult.DisplacedVeh]. The gap tells how far that is from equilibrium.
//
// It ignores the problem's Fixed and Reference, and uses only the options
// Threads and AllowUnreachable.
func KeepRoutes(ctx context.Context, p Problem, base *Result, o Options) (*Result, error) {
	if base == nil {
		return nil, errors.New("there is no base result whose routes to keep")
	}
	p.Fixed, p.Reference = nil, nil
	s, err := newSolver(ctx, &p, Options{Threads: o.Threads, AllowUnreachable: o.AllowUnreachable})
	if err != nil {
		return nil, err
	}
	if err := p.checkSamePairs(base, "base"); err != nil {
		return nil, err
	}
	displacedVeh, err := s.keep(base)
	if err != nil {
		return nil, err
	}
	r, err := s.result(RoutesKept, s.measure())
	if err != nil {
		return nil, err
	}
	r.Model, r.Algorithm = base.Model, base.Algorithm
	for class := range r.Classes {
		r.Classes[class].DisplacedVeh = displacedVeh[class]
	}
	return r, nil
}

// totals adds up the origins' parts of the gap: by class, then of all classes.
func (s *solver) totals() (least, excess []float64) {
	k := len(s.problem.Classes)
	least, excess = make([]float64, k+1), make([]float64, k+1)
	for i := range s.origins {
		o := &s.origins[i]
		least[o.class], excess[o.class] = least[o.class]+o.least, excess[o.class]+o.excess
		least[k], excess[k] = least[k]+o.least, excess[k]+o.excess
	}
	return least, excess
}

// measure returns the gap that the last survey found.
func (s *solver) measure() Iteration {
	least, excess := s.totals()
	k := len(s.problem.Classes)
	gaps := make([]float64, k+1)
	for i := range gaps {
		if excess[i] != 0 {
			// Trips that could all be free, and are not, have a gap too large to state.
			gaps[i] = min(excess[i]/least[i], greatestCost)
		}
	}
	return Iteration{Gap: gaps[k], ClassGap: gaps[:k:k]}
}

// assess measures the gap at the routes' present flows, and adds it to the history.
func (s *solver) assess() (Iteration, error) {
	err := s.loadAndSurvey()
	if err == nil && s.options.Model == SUE {
		err = s.eachOrigin((*worker).assessChoice)
	}
	if err == nil && s.elastic {
		err = s.assessDemand()
	}
	if err != nil {
		return Iteration{}, err
	}
	it := s.measure()
	it.Number = len(s.history) + 1
	s.history = append(s.history, it)
	if s.options.Progress != nil {
		s.options.Progress(Iteration{it.Number, it.Gap, slices.Clone(it.ClassGap)})
	}
	return it, nil
}

// stallWatch notices a gap that has ceased to fall.
type stallWatch struct {
	best  float64
	since int
}

// A solve has stalled when this many iterations fail to bring the gap below this
// share of its best value.
const (
	stallIterations = 100
	stallShare      = 0.99
)

func newStallWatch() stallWatch { return stallWatch{best: math.Inf(1)} }

func (w *stallWatch) stalled(gap float64) bool {
	if w.since++; gap < w.best*stallShare {
		w.best, w.since = gap, 0
	}
	return w.since >= stallIterations
}
