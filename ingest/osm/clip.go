package osm

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/divert-gis/divert/internal/problem"
)

func checkClip(clip orb.MultiPolygon) error {
	for _, polygon := range clip {
		if len(polygon) == 0 || len(polygon[0]) < 3 {
			return problem.New("", "clip", "a polygon has fewer than three corners", "give a box or a closed outline")
		}
		for _, ring := range polygon {
			for _, p := range ring {
				if onEarth := math.Abs(p.Lon()) <= 180 && math.Abs(p.Lat()) <= 90; !onEarth {
					return problem.New("", "clip", fmt.Sprintf("the corner %v is not a longitude and latitude", p), "give it in degrees (EPSG:4326)")
				}
			}
		}
	}
	return nil
}

const areaBands = 256

// area tests millions of points against an outline of thousands of corners. It
// sorts the edges into bands of latitude, so that a point meets only a few.
type area struct {
	bound orb.Bound
	// bands holds the edges that reach into each, in the order of their polygons.
	bands [areaBands][]edge
}

type edge struct {
	polygon      int
	south, north orb.Point
}

// newArea returns nil, which contains every point, for an empty outline.
func newArea(outline orb.MultiPolygon) *area {
	if len(outline) == 0 {
		return nil
	}
	a := &area{bound: outline.Bound()}
	for i, polygon := range outline {
		for _, ring := range polygon {
			for corner, p := range ring {
				e := edge{i, p, ring[(corner+1)%len(ring)]}
				if e.south.Lat() > e.north.Lat() {
					e.south, e.north = e.north, e.south
				}
				for band := a.band(e.south); band <= a.band(e.north); band++ {
					a.bands[band] = append(a.bands[band], e)
				}
			}
		}
	}
	return a
}

func (a *area) band(p orb.Point) int {
	height := a.bound.Top() - a.bound.Bottom()
	if height == 0 {
		return 0
	}
	return int(min(max((p.Lat()-a.bound.Bottom())/height*areaBands, 0), areaBands-1))
}

// contains counts the edges of each polygon that lie east of the point. The
// outline itself is inside.
func (a *area) contains(p orb.Point) bool {
	if a == nil {
		return true
	}
	if !a.bound.Contains(p) {
		return false
	}
	inside, polygon := false, 0
	for _, e := range a.bands[a.band(p)] {
		if e.polygon != polygon && inside {
			return true
		}
		polygon = e.polygon
		if p.Lat() < e.south.Lat() || p.Lat() > e.north.Lat() {
			continue
		}
		// The conversions keep a compiler from fusing the products, which would move the outline.
		west := float64((e.north.Lon()-e.south.Lon())*(p.Lat()-e.south.Lat())) - float64((e.north.Lat()-e.south.Lat())*(p.Lon()-e.south.Lon()))
		if west == 0 && e.south.Bound().Extend(e.north).Contains(p) {
			return true
		}
		if west > 0 && p.Lat() < e.north.Lat() {
			inside = !inside
		}
	}
	return inside
}
