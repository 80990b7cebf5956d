package assign_test

import (
	"math"
	"math/rand/v2"
	"strconv"

	"github.com/divert-gis/divert/assign"
	"github.com/divert-gis/divert/graph"
)

// maker draws random problems.
type maker struct {
	*rand.Rand
	assign.Problem
}

func (m *maker) between(low, high float64) float64 { return low + (high-low)*m.Float64() }
func (m *maker) oneIn(n int) bool                  { return m.IntN(n) == 0 }

// hardProblem returns a ragged grid with all that makes equilibrium hard: unlike
// classes, heavy loads, links of zero time or constant cost, parallel links,
// fractional powers, dead ends, tolls, bans and banned turns. Some pairs may have
// no route.
func hardProblem(seed uint64, maxSide int) assign.Problem {
	m := &maker{Rand: rand.New(rand.NewPCG(seed, 1))}
	m.Network = &graph.Network{}
	for i := range 1 + m.IntN(4) {
		c := graph.NewClass("class"+strconv.Itoa(i), graph.Car)
		c.PCE, c.ValueOfTime = m.between(1, 3), math.Exp(m.between(0, 4))
		c.Alpha, c.Beta = m.between(0.1, 1), []float64{4, 1, m.between(0.5, 2), m.between(2, 7)}[m.IntN(4)]
		if m.oneIn(3) {
			c.CostPerKm = m.between(0, 0.3)
		}
		m.Classes = append(m.Classes, c)
	}
	m.grid(2+m.IntN(maxSide-1), 2+m.IntN(maxSide-1))
	m.turnBans()
	m.zones(2 + m.IntN(2*maxSide))
	m.demand(m.between(500, 6000))
	return m.Problem
}

func (m *maker) node() graph.NodeIndex {
	net := m.Network
	net.Nodes = append(net.Nodes, graph.Node{ID: strconv.Itoa(len(net.Nodes))})
	return graph.NodeIndex(len(net.Nodes) - 1)
}

func (m *maker) link(from, to graph.NodeIndex) {
	l := graph.Link{ID: strconv.Itoa(len(m.Network.Links)), From: from, To: to, LengthKm: m.between(0.2, 3), CapacityPCU: m.between(500, 3000)}
	timeH := l.LengthKm / m.between(30, 120)
	switch m.IntN(12) {
	case 0:
		timeH, l.LengthKm = 0, 0
	case 1:
		l.Alpha = new(0.0)
	case 2:
		l.Beta = new(m.between(0.3, 5))
	}
	for range m.Classes {
		use := graph.Use{FreeFlowH: timeH * m.between(1, 2.5)}
		if m.oneIn(8) {
			use.DistanceToll = m.between(0, 0.3) * l.LengthKm
		}
		if m.oneIn(40) {
			use.Ban = graph.BanAccess
		}
		l.Use = append(l.Use, use)
	}
	m.Network.Links = append(m.Network.Links, l)
}

func (m *maker) road(a, b graph.NodeIndex) {
	if m.oneIn(5) {
		middle := m.node()
		m.road(a, middle)
		a = middle
	}
	m.link(a, b)
	if !m.oneIn(10) {
		m.link(b, a)
	}
	if m.oneIn(10) {
		m.link(a, b)
	}
}

func (m *maker) grid(width, height int) {
	for range width * height {
		m.node()
	}
	for i := range width * height {
		v := graph.NodeIndex(i)
		if (i+1)%width > 0 {
			m.road(v, v+1)
		}
		if i >= width {
			m.road(v, v-graph.NodeIndex(width))
		}
		if m.oneIn(6) {
			m.road(v, m.node())
		}
		if m.oneIn(30) {
			m.link(v, v)
		}
	}
}

// walk returns up to so many links that follow one another.
func (m *maker) walk(length int) []graph.LinkIndex {
	links := m.Network.Links
	walk := []graph.LinkIndex{graph.LinkIndex(m.IntN(len(links)))}
	for _, i := range append(m.Perm(len(links)), m.Perm(len(links))...) {
		if len(walk) < length && links[i].From == links[walk[len(walk)-1]].To {
			walk = append(walk, graph.LinkIndex(i))
		}
	}
	return walk
}

func (m *maker) turnBans() {
	for range m.IntN(1 + len(m.Network.Links)/5) {
		ban := graph.TurnBan{Links: m.walk(2 + m.IntN(3))}
		if m.oneIn(2) {
			for range m.Classes {
				ban.Applies = append(ban.Applies, m.oneIn(2))
			}
		}
		m.Network.TurnBans = append(m.Network.TurnBans, ban)
	}
}

func (m *maker) zones(count int) {
	net, junctions := m.Network, len(m.Network.Nodes)
	for i := range count {
		node := graph.NodeIndex(m.IntN(junctions))
		if m.oneIn(2) {
			node = m.node()
			net.Nodes[node].Centroid = true
			for range 1 + m.IntN(3) {
				m.road(node, graph.NodeIndex(m.IntN(junctions)))
			}
		}
		net.Zones = append(net.Zones, graph.Zone{ID: strconv.Itoa(i), Node: node})
	}
}

// demand sends about so many pcu from each zone.
func (m *maker) demand(pcu float64) {
	zones := graph.ZoneIndex(len(m.Network.Zones))
	for _, c := range m.Classes {
		var demand graph.Demand
		for origin := range zones {
			for destination := range zones {
				if !m.oneIn(5) {
					flowVeh := m.ExpFloat64() * pcu / c.PCE / float64(int(zones)*len(m.Classes))
					demand = append(demand, graph.Trips{Origin: origin, Destination: destination, FlowVeh: flowVeh})
				}
			}
		}
		m.Demand = append(m.Demand, demand)
	}
}

// manyZoneProblem has enough origins to keep several threads busy.
func manyZoneProblem(seed uint64) assign.Problem {
	m := &maker{Rand: rand.New(rand.NewPCG(seed, 3)), Problem: hardProblem(seed, 6)}
	m.Demand = nil
	m.zones(40)
	m.demand(300)
	return m.Problem
}
