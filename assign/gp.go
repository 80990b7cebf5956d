package assign

import "slices"

// project is path-based gradient projection. Each iteration surveys the network
// for cheaper routes, then balances the flows among the routes that it knows.
func (s *solver) project() (Stop, error) {
	if err := s.begin(); err != nil {
		return "", err
	}
	b, watch := newBalancer(s), newStallWatch()
	for {
		if err := s.loadAndSurvey(); err != nil {
			return "", err
		}
		it := s.record()
		switch worst := slices.Max(it.ClassGap); {
		case worst <= s.options.Gap:
			return GapMet, nil
		case it.Number >= s.options.MaxIterations:
			return IterationLimit, nil
		case watch.stalled(worst):
			return Stalled, nil
		}
		if err := b.balance(); err != nil {
			return "", err
		}
	}
}
