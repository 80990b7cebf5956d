package assign

// average is the method of successive averages, as in Algorithm 1 of Zeng, Liang,
// Liu and Wang (Modelling 2026, 7(2), 71). Step n moves a share 1/n of every
// pair's trips to its least-cost route, on costs that all classes see at once.
// Under [SUE] that share is divided by logit.
func (s *solver) average() (Stop, error) {
	if err := s.addAlternatives(); err != nil {
		return "", err
	}
	if err := s.loadAndSurvey(); err != nil {
		return "", err
	}
	if err := s.checkReached(); err != nil {
		return "", err
	}
	for n := 1; ; n++ {
		if err := s.eachOrigin(func(w *worker, o *origin) { w.average(o, n) }); err != nil {
			return "", err
		}
		switch it, err := s.assess(); {
		case err != nil:
			return "", err
		case it.Gap <= s.options.Gap:
			return GapMet, nil
		case n == s.options.MaxIterations:
			return IterationLimit, nil
		}
	}
}

func (w *worker) average(o *origin, n int) {
	share, logit := 1/float64(n), w.solver.options.Model == SUE
	if logit {
		w.priceRoutes(o)
		w.chooseByLogit(o)
	}
	for i := range o.routes {
		o.routes[i].flowVeh *= 1 - share
	}
	for i := range o.pairs {
		p := &o.pairs[i]
		if p.end == p.first {
			continue
		}
		wantedVeh := p.demand
		if o.elastic != nil && n > 1 {
			wantedVeh = o.elastic[i].wantedVeh(o.borne(i), o.elasticity)
			p.demand += share * (wantedVeh - p.demand)
		}
		if !logit {
			o.routes[p.best].flowVeh += share * wantedVeh
			continue
		}
		for r := p.first; r < p.end; r++ {
			o.routes[r].flowVeh += share * wantedVeh * w.share[r]
		}
	}
}
