package topology

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/quadtree"

	"github.com/divert-gis/divert/graph"
)

const kmPerDegree = orb.EarthRadius / 1000 * math.Pi / 180

// Plane measures kilometres in a network's coordinates.
type Plane struct {
	kmPerX, kmPerY float64
	lonLat         bool
}

// newPlane scales degrees at the network's middle latitude. Other coordinates may
// be metres, feet or a sketch, so their scale is taken from the links' lengths.
func newPlane(net *graph.Network) Plane {
	if net.CRS == graph.WGS84 && len(net.Nodes) > 0 {
		bound := net.Nodes[0].Point.Bound()
		for i := range net.Nodes {
			bound = bound.Extend(net.Nodes[i].Point)
		}
		return Plane{kmPerDegree * math.Cos(bound.Center().Lat()*math.Pi/180), kmPerDegree, true}
	}
	var scales []float64
	for i := range net.Links {
		if drawn := planar.Length(net.Line(graph.LinkIndex(i))); drawn > 0 && net.Links[i].LengthKm > 0 {
			scales = append(scales, net.Links[i].LengthKm/drawn)
		}
	}
	if len(scales) == 0 {
		return Plane{kmPerX: 1, kmPerY: 1}
	}
	slices.Sort(scales)
	median := scales[len(scales)/2]
	return Plane{kmPerX: median, kmPerY: median}
}

// Flat returns a point in kilometres on the plane.
func (p Plane) Flat(point orb.Point) orb.Point {
	return orb.Point{point[0] * p.kmPerX, point[1] * p.kmPerY}
}

// Km returns the straight distance between two points.
func (p Plane) Km(a, b orb.Point) float64 {
	if p.lonLat {
		return geo.DistanceHaversine(a, b) / 1000
	}
	return planar.Distance(p.Flat(a), p.Flat(b))
}

// Heading returns the unit vector from a link's start to its end, or zero.
func (m *Map) Heading(l *graph.Link) orb.Point {
	from, to := m.Plane.Flat(m.Net.Nodes[l.From].Point), m.Plane.Flat(m.Net.Nodes[l.To].Point)
	length := planar.Distance(from, to)
	if length == 0 {
		return orb.Point{}
	}
	return orb.Point{(to[0] - from[0]) / length, (to[1] - from[1]) / length}
}

// Opposed reports whether two links point more than a right angle apart.
func (m *Map) Opposed(a, b *graph.Link) bool {
	u, v := m.Heading(a), m.Heading(b)
	return u[0]*v[0]+u[1]*v[1] < 0
}

// Index finds nodes by position.
type Index struct {
	m    *Map
	tree *quadtree.Quadtree
}

type indexed struct {
	node graph.NodeIndex
	flat orb.Point
}

func (i indexed) Point() orb.Point { return i.flat }

// Index returns an index of the nodes on roads for which keep is true.
func (m *Map) Index(keep func(graph.NodeIndex) bool) *Index {
	var kept []indexed
	var points orb.MultiPoint
	for i := range m.Net.Nodes {
		if n := graph.NodeIndex(i); len(m.In[n])+len(m.Out[n]) > 0 && keep(n) {
			flat := m.Plane.Flat(m.Net.Nodes[n].Point)
			kept, points = append(kept, indexed{n, flat}), append(points, flat)
		}
	}
	tree := quadtree.New(points.Bound())
	for _, entry := range kept {
		_ = tree.Add(entry) // fails only outside the bound, which holds them all
	}
	return &Index{m, tree}
}

// Nearest returns the node nearest to a point and its distance, which is +Inf
// when the index is empty.
func (x *Index) Nearest(p orb.Point) (node graph.NodeIndex, km float64) {
	found, ok := x.tree.Find(x.m.Plane.Flat(p)).(indexed)
	if !ok {
		return 0, math.Inf(1)
	}
	return found.node, x.m.Plane.Km(p, x.m.Net.Nodes[found.node].Point)
}

// Within returns the nodes at most km from a point, in the network's order.
func (x *Index) Within(p orb.Point, km float64) []graph.NodeIndex {
	// The box is generous because the plane's scale is exact at one latitude only.
	nodes := x.inBox(x.m.Plane.Flat(p).Bound().Pad(1.5 * km))
	return slices.DeleteFunc(nodes, func(n graph.NodeIndex) bool {
		return x.m.Plane.Km(p, x.m.Net.Nodes[n].Point) > km
	})
}

// Inside returns the nodes in an area, in the network's order.
func (x *Index) Inside(area orb.MultiPolygon) []graph.NodeIndex {
	bound := area.Bound()
	nodes := x.inBox(orb.Bound{Min: x.m.Plane.Flat(bound.Min), Max: x.m.Plane.Flat(bound.Max)})
	return slices.DeleteFunc(nodes, func(n graph.NodeIndex) bool {
		return !planar.MultiPolygonContains(area, x.m.Net.Nodes[n].Point)
	})
}

func (x *Index) inBox(box orb.Bound) []graph.NodeIndex {
	var nodes []graph.NodeIndex
	for _, found := range x.tree.InBound(nil, box) {
		nodes = append(nodes, found.(indexed).node)
	}
	slices.SortFunc(nodes, cmp.Compare)
	return nodes
}
