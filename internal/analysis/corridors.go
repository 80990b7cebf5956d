package analysis

import (
	"cmp"
	"slices"
	"strings"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/internal/roads"
)

// A corridor is worth a sign if it is among the few largest of its class and
// direction, and takes enough of their diverted flow and of their affected flow.
const (
	maxCorridors     = 6
	minDivertedShare = 0.05
	minAffectedShare = 0.001
)

// corridorSet groups one class's diversions.
type corridorSet struct {
	atlas     *roads.Atlas
	stretches []roads.Stretch
	stretchOf map[graph.LinkIndex]int
	// affectedVeh is indexed by stretch.
	affectedVeh []float64
	groups      []*corridorGroup
	byKey       map[corridorKey]*corridorGroup
	junctions   map[graph.NodeIndex]string
	// position, by link, is one more than its place on the new route in hand.
	position []int32
}

// corridorKey is what the moves of one corridor share. Where the road under works
// has no name, nothing says which nodes are its junctions, so they may differ.
type corridorKey struct {
	stretch           int
	leaveAt, rejoinAt string
	// road is the main road of the way round. If none has a name, link is its longest.
	road string
	link graph.LinkIndex
}

type corridorGroup struct {
	stretch int
	// leave and rejoin are empty unless all the moves agree.
	leave, rejoin string
	flowVeh       float64
	// extra is summed over vehicles.
	extra           Extra
	pairs, lastPair int
	// links is the way round of the largest single move, of linksVeh.
	links    []graph.LinkIndex
	linksVeh float64
}

func newCorridorSet(atlas *roads.Atlas, stretches []roads.Stretch) *corridorSet {
	s := &corridorSet{
		atlas: atlas, stretches: stretches, stretchOf: map[graph.LinkIndex]int{}, affectedVeh: make([]float64, len(stretches)),
		byKey: map[corridorKey]*corridorGroup{}, junctions: map[graph.NodeIndex]string{}, position: make([]int32, len(atlas.Net.Links)),
	}
	for i := range stretches {
		for _, link := range stretches[i].Links {
			s.stretchOf[link] = i
		}
	}
	return s
}

func (s *corridorSet) addAffected(onSite []graph.LinkIndex, flowVeh float64) {
	var counted []int
	for _, link := range onSite {
		if stretch := s.stretchOf[link]; !slices.Contains(counted, stretch) {
			s.affectedVeh[stretch] += flowVeh
			counted = append(counted, stretch)
		}
	}
}

// add records a flow that has moved from the old route to one without the
// avoided link.
func (s *corridorSet) add(pair int, old, now []graph.LinkIndex, avoided graph.LinkIndex, flowVeh float64, extra Extra) {
	net := s.atlas.Net
	start, end, wayRound := s.parting(old, now, avoided)
	key := corridorKey{stretch: s.stretchOf[avoided]}
	leave := s.junction(avoided, net.Links[old[start]].From, old[max(start-1, 0)])
	rejoin := s.junction(avoided, net.Links[old[end-1]].To, old[min(end, len(old)-1)])
	if net.Links[avoided].RoadName() != "" {
		key.leaveAt, key.rejoinAt = leave, rejoin
	}
	if key.road = roads.MainRoad(roads.Legs(net, wayRound), s.stretches[key.stretch].Road); key.road == "" {
		key.link = slices.MaxFunc(wayRound, func(a, b graph.LinkIndex) int { return cmp.Compare(roadKm(net, a), roadKm(net, b)) })
	}
	g := s.byKey[key]
	if g == nil {
		g = &corridorGroup{stretch: key.stretch, leave: leave, rejoin: rejoin, lastPair: -1}
		s.byKey[key], s.groups = g, append(s.groups, g)
	}
	if g.leave != leave {
		g.leave = ""
	}
	if g.rejoin != rejoin {
		g.rejoin = ""
	}
	g.flowVeh, g.extra = g.flowVeh+flowVeh, g.extra.plus(extra, flowVeh)
	if g.lastPair != pair {
		g.pairs, g.lastPair = g.pairs+1, pair
	}
	if flowVeh > g.linksVeh {
		g.links, g.linksVeh = append(g.links[:0], wayRound...), flowVeh
	}
}

func roadKm(net *graph.Network, link graph.LinkIndex) float64 {
	if net.Links[link].Kind != graph.Road {
		return 0
	}
	return net.Links[link].LengthKm
}

// parting returns the part old[start:end], around the avoided link, that the new
// route does not share, and the part of the new route that stands in for it.
func (s *corridorSet) parting(old, now []graph.LinkIndex, avoided graph.LinkIndex) (start, end int, wayRound []graph.LinkIndex) {
	for i, link := range now {
		s.position[link] = int32(i + 1)
	}
	start = slices.Index(old, avoided)
	for start > 0 && s.position[old[start-1]] == 0 {
		start--
	}
	from, to := 0, len(now)
	if start > 0 {
		from = int(s.position[old[start-1]])
	}
	for end = start; end < len(old); end++ {
		if at := int(s.position[old[end]]) - 1; at > from {
			to = at
			break
		}
	}
	for _, link := range now {
		s.position[link] = 0
	}
	if from >= to {
		return start, end, now
	}
	return start, end, now[from:to]
}

// junction names the node where two routes part or meet, if the link beside it is
// on the road under works. Where that road has no name, any junction will do.
func (s *corridorSet) junction(works graph.LinkIndex, node graph.NodeIndex, beside graph.LinkIndex) string {
	net := s.atlas.Net
	named := net.Links[works].RoadName() != ""
	if net.Nodes[node].Centroid || (named && !roads.SameRoad(&net.Links[works], &net.Links[beside])) {
		return ""
	}
	if s.junctions[node] == "" {
		s.junctions[node] = s.atlas.JunctionName(node)
	}
	return s.junctions[node]
}

// main returns the corridors worth a sign, and the flow of the others.
func (s *corridorSet) main(class int, className string) (corridors []Corridor, otherVeh float64) {
	sortDescending(s.groups, func(g *corridorGroup) float64 { return g.flowVeh })
	divertedVeh, signed := make([]float64, len(s.stretches)), make([]int, len(s.stretches))
	for _, g := range s.groups {
		divertedVeh[g.stretch] += g.flowVeh
	}
	for _, g := range s.groups {
		stretch, share := &s.stretches[g.stretch], g.flowVeh/s.affectedVeh[g.stretch]
		small := signed[g.stretch] > 0 && g.flowVeh < minDivertedShare*divertedVeh[g.stretch]
		if small || signed[g.stretch] == maxCorridors || share < minAffectedShare {
			otherVeh += g.flowVeh
			continue
		}
		signed[g.stretch]++
		c := Corridor{
			ClassIndex: class, Class: className, Road: stretch.Road, Direction: stretch.Direction,
			Leave: g.leave, Rejoin: g.rejoin, Via: roads.Signpost(s.atlas.Net, g.links, g.leave != "", g.rejoin != ""),
			FlowVeh: g.flowVeh, Share: share, Pairs: g.pairs, Extra: Extra{}.plus(g.extra, 1/g.flowVeh), Links: g.links,
		}
		c.Text = stretch.Name() + ": " + c.instructions()
		corridors = append(corridors, c)
	}
	return corridors, otherVeh
}

func (c *Corridor) instructions() string {
	via := strings.Join(c.Via, ", ")
	switch {
	case c.Leave != "" && c.Rejoin != "":
		return "leave at " + c.Leave + ", follow " + via + ", rejoin at " + c.Rejoin
	case c.Leave != "":
		return "leave at " + c.Leave + ", continue by " + via
	case c.Rejoin != "":
		return "take " + via + ", join at " + c.Rejoin
	}
	return "take " + via + " instead"
}
