package assign

import "math"

// DefaultDispersion is the logit parameter, per minute of generalised time, of a
// class that gives none. Of two separate routes, one that takes five minutes
// longer then has 27% of the trips.
const DefaultDispersion = 0.2

const (
	// maxSpreads bounds the passes over the origins between two surveys.
	maxSpreads = 50
	// An origin whose step is shorter than this is sharpened too.
	shortStep = 0.2
)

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
		least := w.cheapest(o, p)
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
func (b *balancer) spread() error {
	b.setGoals(b.goal)
	for range maxSpreads {
		clear(b.excess)
		for i := 0; i < len(b.origins) && b.ctx.Err() == nil; i++ {
			o := &b.origins[i]
			excess, step := b.workers[0].spread(o)
			if b.excess[o.class] += excess; excess > 0 && step < shortStep {
				b.sharpen(o)
			}
		}
		if settled, err := b.adjustDemand(b.goal); err != nil || settled && within(b.excess, b.goal) {
			return err
		}
		if err := b.updateCosts(); err != nil {
			return err
		}
	}
	return b.ctx.Err()
}

// spread takes the step that most lowers Fisk's objective for one origin, and
// returns the origin's excess before it and the share of the way that it went.
func (w *worker) spread(o *origin) (excess, step float64) {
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
	return excess, w.glide(o, stiffness, func(t float64) (pull float64) {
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
}

// sharpen settles an origin's routes two at a time. Where choice is sharp or roads
// are overloaded, one steep section keeps a step of all routes together short.
func (b *balancer) sharpen(o *origin) {
	for _, choice := range o.choices {
		p := &o.pairs[choice]
		busiest := o.busiest(p)
		for r := p.first; r < p.end; r++ {
			if r != busiest {
				f := fork{class: int32(o.class)}
				b.workers[0].forgetSides()
				b.workers[0].compare(&f, o, o.routes[r].leaf, o.routes[busiest].leaf)
				b.exchange(&f, &o.routes[r].flowVeh, &o.routes[busiest].flowVeh, o.logSize[r]-o.logSize[busiest])
			}
		}
	}
}

// exchange divides the flow of a fork's two routes as logit does. It is Newton's
// method on the logarithm of their ratio, kept within a bracket.
func (b *balancer) exchange(f *fork, x, y *float64, bias float64) {
	const tries, widest, enough = 20, 50, 0.05
	totalVeh, dispersion := *x+*y, b.dispersion[f.class]
	if totalVeh == 0 {
		return
	}
	u, low, high, first := min(max(math.Log(*x / *y), -widest), widest), float64(-widest), float64(widest), 0.0
	for try := range tries {
		difference, slope := b.difference(f)
		miss := u - bias + dispersion*difference
		if try == 0 {
			first = math.Abs(miss)
		}
		if miss > 0 {
			high = u
		} else {
			low = u
		}
		if math.Abs(miss) <= max(enough*min(first, 1), roundingShare) || low == high {
			return
		}
		next := min(max(u-miss/(1+dispersion*slope**x**y/totalVeh), -widest), widest)
		if next < low || next > high || try > 0 && (next == low || next == high) && math.Abs(u) == widest {
			next = (low + high) / 2
		}
		flowVeh := totalVeh / (1 + math.Exp(-next))
		b.carry(f, *x-flowVeh)
		u, *x, *y = next, flowVeh, totalVeh/(1+math.Exp(next))
	}
}
