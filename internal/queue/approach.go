package queue

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/internal/roads"
)

const (
	// kmPerPCU is the length of lane that one queued car takes up, gap included.
	kmPerPCU = 0.0075
	// lanePCU gives the lanes of a link whose source did not say, from its capacity.
	lanePCU = 1800
	// maxApproachKm bounds the road that is traced upstream.
	maxApproachKm = 100
)

// traceApproach follows the heaviest flow upstream from the head.
func (s *Site) traceApproach(atlas *roads.Atlas, spells []Spell) {
	seen := map[graph.NodeIndex]bool{s.net.Links[s.Head].To: true}
	for link, km := s.Head, 0.0; km < maxApproachKm; km += s.net.Links[link].LengthKm {
		node := s.net.Links[link].From
		seen[node] = true
		if s.Junction == "" && atlas.IsJunction(node) {
			s.Junction, s.JunctionKm = atlas.JunctionName(node), km
		}
		heaviest := 0.0
		for _, in := range atlas.In(node) {
			load := 0.0
			for _, spell := range spells {
				load += spell.Hours * s.loadPCU(spell.Works, in)
			}
			if load > heaviest && !seen[s.net.Links[in].From] {
				link, heaviest = in, load
			}
		}
		if heaviest == 0 {
			return
		}
		s.approach = append(s.approach, link)
	}
}

func (s *Site) pcuPerKm(link graph.LinkIndex, net *graph.Network) float64 {
	l := &net.Links[link]
	if l.Lanes > 0 {
		return l.Lanes / kmPerPCU
	}
	return max(math.Round(l.CapacityPCU/lanePCU), 1) / kmPerPCU
}

// LengthKm returns how far back a queue reaches, filling the lanes of each link
// upstream. Beyond the network the road is taken to go on as it ends.
func (s *Site) LengthKm(pcu float64) float64 {
	km, density := 0.0, s.pcuPerKm(s.Head, s.normal)
	for _, link := range s.approach {
		density = s.pcuPerKm(link, s.net)
		lengthKm := s.net.Links[link].LengthKm
		if pcu <= density*lengthKm {
			break
		}
		km, pcu = km+lengthKm, pcu-density*lengthKm
	}
	return km + pcu/density
}

// Draw returns the links that a queue stands on, from its head backwards, and
// its line from tail to head. Both stop where the network does.
func (s *Site) Draw(lengthKm float64) (links []graph.LinkIndex, line orb.LineString) {
	for _, link := range s.approach {
		if lengthKm <= 0 {
			break
		}
		links = append(links, link)
		backwards := slices.Clone(s.net.Line(link))
		slices.Reverse(backwards)
		if own := s.net.Links[link].LengthKm; lengthKm < own {
			backwards = s.firstPart(backwards, lengthKm/own)
		}
		line = append(line, backwards...)
		lengthKm -= s.net.Links[link].LengthKm
	}
	slices.Reverse(line)
	if line = slices.Compact(line); len(line) < 2 {
		line = nil
	}
	return links, line
}

func (s *Site) firstPart(line orb.LineString, share float64) orb.LineString {
	segment := func(i int) float64 { return math.Hypot(roads.Offset(s.net, line[i-1], line[i])) }
	left := 0.0
	for i := 1; i < len(line); i++ {
		left += share * segment(i)
	}
	for i := 1; i < len(line); i++ {
		length := segment(i)
		if left < length {
			a, b, t := line[i-1], line[i], left/length
			return append(line[:i], orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])})
		}
		left -= length
	}
	return line
}
