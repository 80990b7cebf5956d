package assign

import (
	"cmp"
	"hash/fnv"
	"math"

	"github.com/divert-gis/divert/graph"
)

// Under [SUE] a pair chooses among its cheapest routes on the empty network when
// half of the roads cost slowFactor times as much. Each of so many draws picks a
// half, and is followed by the other half.
const (
	draws      = 6
	slowFactor = 2
	// A route joins the set later if its logit utility beats all others by this much.
	joiningUtility = 0.1
)

// setLogit prepares a solve for stochastic route choice.
func (s *solver) setLogit() {
	const minutesPerHour = 60
	for i := range s.problem.Classes {
		c := &s.problem.Classes[i]
		s.dispersion = append(s.dispersion, cmp.Or(c.Dispersion, DefaultDispersion)*minutesPerHour/c.ValueOfTime)
	}
	s.lengthKm = make([]float64, s.net.Sections.Len())
	for section := range s.lengthKm {
		wholeKm := 0.0 // the pieces of a split link add up exactly
		for _, link := range s.net.Sections.Of(int32(section)) {
			l := &s.problem.Network.Links[link]
			if !l.Continues {
				s.lengthKm[section], wholeKm = s.lengthKm[section]+wholeKm, 0
			}
			wholeKm += l.LengthKm
		}
		s.lengthKm[section] += wholeKm
	}
}

// addAlternatives gives each pair the routes that logit chooses among. They depend
// on no flow, so works change only the sets whose routes they touch.
func (s *solver) addAlternatives() error {
	if s.options.Model != SUE {
		return nil
	}
	sides := s.drawSides()
	for round := -1; round < 2*draws; round++ {
		err := s.setMetrics(func(section int32, class int) float64 {
			cost := s.costs.curves[int(section)*s.costs.classes+class].constant
			if round >= 0 && sides[section]>>(round/2)&1 == uint64(round%2) {
				return cost * slowFactor
			}
			return cost
		})
		if err == nil {
			err = s.survey()
		}
		if err != nil {
			return err
		}
	}
	for class, dispersion := range s.dispersion {
		s.margin[class] = joiningUtility / dispersion
	}
	return nil
}

// drawSides returns, by section, a bit for each draw. In even draws a named road
// goes as a whole, which finds the routes that avoid it; in odd ones each section
// goes alone.
func (s *solver) drawSides() []uint64 {
	const evenBits = 0x5555555555555555
	sides := make([]uint64, s.net.Sections.Len())
	for section := int32(1); int(section) < len(sides); section++ {
		sides[section] = sectionKey(section)
		l := &s.problem.Network.Links[s.net.Sections.Of(section)[0]]
		if name := graph.RefKey(l.RoadName()); name != "" {
			hash := fnv.New32a()
			hash.Write([]byte(name))
			sides[section] = sides[section]&^evenBits | sectionKey(int32(hash.Sum32()))&evenBits
		}
	}
	return sides
}

// measureSizes brings logSize into line with the origin's routes. Under [SUE] a
// pair only ever gains routes, so one that has as many as before has the same.
func (w *worker) measureSizes(o *origin) {
	if len(o.logSize) == len(o.routes) {
		return
	}
	if o.sized == nil {
		o.sized = make([]int32, len(o.pairs))
	}
	sizes, old := w.sizes[:0], o.logSize
	for i := range o.pairs {
		p := &o.pairs[i]
		if o.sized[i] == p.end-p.first {
			sizes = append(sizes, old[:o.sized[i]]...)
		} else {
			sizes = w.appendSizes(sizes, o, o.routesOf(p))
		}
		old, o.sized[i] = old[o.sized[i]:], p.end-p.first
	}
	w.sizes, o.logSize = sizes, append(o.logSize[:0], sizes...)
}

// appendSizes appends the logarithm of each route's path size: the share of its
// length that is its own, where n routes have 1/n each of a section that they share.
func (w *worker) appendSizes(sizes []float64, o *origin, routes []route) []float64 {
	section, lengthKm := w.solver.net.Section, w.solver.lengthKm
	if w.uses == nil {
		w.uses = make([]int32, len(lengthKm))
	}
	const endOfRoute = -1
	w.arcs = w.arcs[:0]
	for _, r := range routes {
		for at := r.leaf; at != 0; at = o.steps[at].parent {
			s := section[o.steps[at].label]
			w.uses[s]++
			w.arcs = append(w.arcs, s)
		}
		w.arcs = append(w.arcs, endOfRoute)
	}
	var ownKm, wholeKm float64
	for _, s := range w.arcs {
		switch {
		case s != endOfRoute:
			ownKm, wholeKm = ownKm+lengthKm[s]/float64(w.uses[s]), wholeKm+lengthKm[s]
		case ownKm > 0:
			sizes, ownKm, wholeKm = append(sizes, math.Log(ownKm/wholeKm)), 0, 0
		default:
			sizes, wholeKm = append(sizes, 0), 0
		}
	}
	for _, s := range w.arcs {
		if s != endOfRoute {
			w.uses[s] = 0
		}
	}
	return sizes
}
