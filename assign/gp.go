package assign

import "slices"

// project is path-based gradient projection. Each iteration surveys the network
// for cheaper routes, then improves the flows on the routes that it knows.
func (s *solver) project() (Stop, error) {
	if err := s.begin(); err != nil {
		return "", err
	}
	b := newBalancer(s)
	if s.options.Model == SUE {
		return s.iterate(b.spread)
	}
	s.sparing = true
	if s.options.Model == SO && len(s.problem.Classes) > 1 {
		if err := s.reachEquilibrium(b); err != nil {
			return "", err
		}
	}
	return s.iterate(b.improve)
}

// reachEquilibrium finds the user equilibrium, off the record. With unlike classes
// the total cost can have several minima, and the one that lies downhill from the
// equilibrium costs no more than it.
func (s *solver) reachEquilibrium(b *balancer) error {
	options := s.options
	s.options.Progress, s.options.Gap = nil, max(options.Gap, DefaultGap)
	s.costs.setMarginal(s.problem.Classes, false)
	_, err := s.iterate(b.improve)
	s.costs.setMarginal(s.problem.Classes, true)
	s.options, s.history = options, nil
	return err
}

func (s *solver) iterate(improve func() error) (Stop, error) {
	watch := newStallWatch()
	for {
		it, err := s.assess()
		if err != nil {
			return "", err
		}
		switch worst := slices.Max(it.ClassGap); {
		case worst <= s.options.Gap:
			return GapMet, nil
		case it.Number >= s.options.MaxIterations:
			return IterationLimit, nil
		case watch.stalled(worst):
			return Stalled, nil
		}
		s.fruitless = watch.since
		if err := improve(); err != nil {
			return "", err
		}
	}
}
