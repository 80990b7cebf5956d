package assign

// average is the method of successive averages, as in Algorithm 1 of Zeng, Liang,
// Liu and Wang (Modelling 2026, 7(2), 71). Step n moves a share 1/n of every
// pair's trips to its least-cost route, on costs that all classes see at once.
func (s *solver) average() (Stop, error) {
	if err := s.loadAndSurvey(); err != nil {
		return "", err
	}
	if err := s.checkReached(); err != nil {
		return "", err
	}
	for n := 1; ; n++ {
		share := 1 / float64(n)
		if err := s.eachOrigin(func(_ *worker, o *origin) { o.average(share) }); err != nil {
			return "", err
		}
		if err := s.loadAndSurvey(); err != nil {
			return "", err
		}
		switch it := s.record(); {
		case it.Gap <= s.options.Gap:
			return GapMet, nil
		case n == s.options.MaxIterations:
			return IterationLimit, nil
		}
	}
}

func (o *origin) average(share float64) {
	for i := range o.routes {
		o.routes[i].flowVeh *= 1 - share
	}
	for i := range o.pairs {
		if p := &o.pairs[i]; p.end > p.first {
			o.routes[p.best].flowVeh += share * p.demand
		}
	}
}
