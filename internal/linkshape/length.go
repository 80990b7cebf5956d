package linkshape

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb/geo"
	"github.com/paulmach/orb/planar"

	"github.com/divert-gis/divert/graph"
)

// Unit is a unit of length.
type Unit struct {
	Name string
	Km   float64
}

// The units of length.
var (
	Kilometre = Unit{"km", 1}
	Metre     = Unit{"m", 0.001}
	Mile      = Unit{"mi", 1.609344}
	Foot      = Unit{"ft", 0.0003048}
)

// ToKm converts a length. Metres are divided, so that 800 m is exactly 0.8 km.
func (u Unit) ToKm(length float64) float64 {
	if u == Metre {
		return length / 1000
	}
	return length * u.Km
}

// UnitRemedy lists what [ParseUnit] takes.
const UnitRemedy = "use km, m, mi or ft"

// ParseUnit reads a unit's symbol or name.
func ParseUnit(name string) (Unit, bool) {
	switch strings.TrimSuffix(strings.ToLower(strings.TrimSpace(name)), "s") {
	case "km", "kilometre", "kilometer":
		return Kilometre, true
	case "m", "metre", "meter":
		return Metre, true
	case "mi", "mile":
		return Mile, true
	case "ft", "foot", "feet":
		return Foot, true
	}
	return Unit{}, false
}

// DrawnRatio returns the median of the links' lengths in km over their drawn
// lengths: km on WGS 84, and otherwise the units of the coordinates. It is zero if
// no link has both.
func DrawnRatio(net *graph.Network) float64 {
	var ratios []float64
	for i := range net.Links {
		line := net.Line(graph.LinkIndex(i))
		drawn := planar.Length(line)
		if net.CRS == graph.WGS84 {
			drawn = geo.LengthHaversine(line) / 1000
		}
		if drawn > 0 && net.Links[i].LengthKm > 0 {
			ratios = append(ratios, net.Links[i].LengthKm/drawn)
		}
	}
	if len(ratios) == 0 {
		return 0
	}
	slices.Sort(ratios)
	return ratios[len(ratios)/2]
}

// LikelyUnit returns the unit that makes the lengths, which were read in the given
// unit, agree with the drawing. It returns the given unit if they agree already or
// if there is no telling, and the zero Unit if they agree in none.
func LikelyUnit(net *graph.Network, given Unit) Unit {
	ratio := DrawnRatio(net)
	if ratio == 0 || net.CRS == graph.NoCRS {
		return given
	}
	// Roads bend, so a length may well exceed the drawn one; Web Mercator draws them long.
	fits := func(r float64) bool { return 0.7 < r && r < 1.5 }
	if net.CRS == "EPSG:3857" {
		const earthRadiusM = 6378137
		ratio *= math.Cosh(net.Nodes[0].Point.Y() / earthRadiusM)
	}
	candidates := []Unit{given, Kilometre, Metre, Mile, Foot}
	for _, unit := range candidates {
		r := ratio / given.Km * unit.Km
		if net.CRS == graph.WGS84 && fits(r) || net.CRS != graph.WGS84 && (fits(r/Metre.Km) || fits(r/Foot.Km)) {
			if net.CRS != graph.WGS84 && unit == Metre && given != Metre && !isMetric(net.CRS, given) {
				return Foot // lengths in the coordinates' own unit, in a table that speaks of miles
			}
			return unit
		}
	}
	return Unit{}
}

// isMetric guesses whether projected coordinates are metres: they are for UTM and
// Web Mercator, and otherwise if the table's own unit is metric.
func isMetric(crs graph.CRS, given Unit) bool {
	code := strings.TrimPrefix(string(crs), "EPSG:")
	isUTM := len(code) == 5 && slices.Contains([]string{"326", "327", "258"}, code[:3])
	return isUTM || code == "3857" || given == Kilometre
}
