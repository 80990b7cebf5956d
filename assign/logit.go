package assign

import "math"

// DefaultDispersion is the logit parameter, per minute of generalised time, of a
// class that gives none. Of two separate routes, one that takes five minutes
// longer then has 27% of the trips.
const DefaultDispersion = 0.2

// maxSpreads bounds the passes over the origins between two surveys.
const maxSpreads = 50

// chooser is the scratch memory of logit choice.
type chooser struct {
	// share and logShare are indexed by the routes of the origin in hand.
	share, logShare []float64
	// uses is indexed by section, and is all zero between uses.
	uses  []int32
	sizes []float64
}

// chooseByLogit sets each route's share of its pair's trips, from stepCost. The
// shares are those of path-size logit (Ben-Akiva and Bierlaire).
func (w *worker) chooseByLogit(o *origin) {
	w.measureSizes(o)
	share, logShare := resize(&w.share, len(o.routes)), resize(&w.logShare, len(o.routes))
	dispersion := w.solver.dispersion[o.class]
	for i := range o.pairs {
		p := &o.pairs[i]
		least := math.Inf(1)
		for _, r := range o.routesOf(p) {
			least = min(least, w.stepCost[r.leaf])
		}
		total := 0.0
		for r := p.first; r < p.end; r++ {
			logShare[r] = o.logSize[r] - dispersion*(w.stepCost[o.routes[r].leaf]-least)
			share[r] = math.Exp(logShare[r])
			total += share[r]
		}
		logTotal := math.Log(total)
		for r := p.first; r < p.end; r++ {
			share[r], logShare[r] = share[r]/total, logShare[r]-logTotal
		}
	}
}

// assessChoice makes an origin's excess the trips that are on other routes than
// logit gives them, and its least all its trips.
func (w *worker) assessChoice(o *origin) {
	w.priceRoutes(o)
	w.chooseByLogit(o)
	o.least, o.excess = 0, 0
	for i := range o.pairs {
		p := &o.pairs[i]
		if p.end > p.first {
			o.least += p.demand
		}
		for r := p.first; r < p.end; r++ {
			o.excess += math.Abs(p.demand*w.share[r]-o.routes[r].flowVeh) / 2
		}
	}
}

// spread moves each origin in turn towards its logit shares, until every class
// has met its goal.
func (s *solver) spread() error {
	goal, excess := make([]float64, s.costs.classes), make([]float64, s.costs.classes)
	s.setGoals(goal)
	for range maxSpreads {
		clear(excess)
		for i := 0; i < len(s.origins) && s.ctx.Err() == nil; i++ {
			excess[s.origins[i].class] += s.workers[0].spread(&s.origins[i])
		}
		if settled, err := s.adjustDemand(goal); err != nil || settled && within(excess, goal) {
			return err
		}
	}
	return s.ctx.Err()
}

// spread takes the step that most lowers Fisk's objective for one origin, and
// returns the origin's excess before it.
func (w *worker) spread(o *origin) (excess float64) {
	w.priceRoutes(o)
	w.chooseByLogit(o)
	change, dispersion, stiffness := resize(&w.change, len(o.routes)), w.solver.dispersion[o.class], 0.0
	for i := range o.pairs {
		p := &o.pairs[i]
		for r := p.first; r < p.end; r++ {
			flowVeh, targetVeh := o.routes[r].flowVeh, p.demand*w.share[r]
			if change[r] = targetVeh - flowVeh; change[r] != 0 {
				excess += math.Abs(change[r]) / 2
				stiffness += change[r] * (change[r] / (flowVeh + targetVeh)) * 2 / dispersion
			}
		}
	}
	w.glide(o, stiffness, func(t float64) (pull float64) {
		for i := range o.pairs {
			p := &o.pairs[i]
			for r := p.first; r < p.end; r++ {
				if flowVeh := o.routes[r].flowVeh + t*change[r]; flowVeh > 0 && change[r] != 0 {
					pull += change[r] * (w.logShare[r] - math.Log(flowVeh/p.demand))
				}
			}
		}
		return pull / dispersion
	})
	return excess
}
