package tolls

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest"
	"github.com/divert-gis/divert/internal/problem"
)

// Unpriced gives one warning that names the roads that are marked as tolled for a
// class but cost it nothing. A road with a point charge anywhere counts as priced.
func Unpriced(net *graph.Network, classes []graph.Class) ingest.Report {
	charged := chargedRoads(net)
	kmByRoad, spelling := map[string]float64{}, map[string]string{}
	affected := make([]bool, len(classes))
	totalKm := 0.0
	for i := range net.Links {
		l := &net.Links[i]
		road, free := graph.RefKey(l.RoadName()), false
		for class, use := range l.Use {
			if use.Tolled && use.Open() && use.Toll() == 0 && l.LengthKm > 0 && !charged[roadClass{road, class}] {
				free, affected[class] = true, true
			}
		}
		if free {
			spelling[road] = cmp.Or(spelling[road], l.RoadName(), "unnamed roads and ramps")
			kmByRoad[road] += l.LengthKm
			totalKm += l.LengthKm
		}
	}
	var report ingest.Report
	if len(kmByRoad) == 0 {
		return report
	}
	roads := slices.SortedFunc(maps.Keys(kmByRoad), func(a, b string) int {
		return cmp.Or(cmp.Compare(kmByRoad[b], kmByRoad[a]), cmp.Compare(a, b))
	})
	for i, road := range roads {
		roads[i] = fmt.Sprintf("%s (%.1f km)", spelling[road], kmByRoad[road])
	}
	var names []string
	for class := range classes {
		if affected[class] {
			names = append(names, classes[class].Name)
		}
	}
	report.Warnf("%.1f km of tolled road have no price for %s, and are free in the model: %s; add them to the toll table, where the ref * prices all the rest",
		totalKm, strings.Join(names, " or "), problem.Some(roads))
	return report
}

type roadClass struct {
	road  string
	class int
}

func chargedRoads(net *graph.Network) map[roadClass]bool {
	charged := map[roadClass]bool{}
	for i := range net.Links {
		l := &net.Links[i]
		for class, use := range l.Use {
			if use.PointToll > 0 && l.RoadName() != "" {
				charged[roadClass{graph.RefKey(l.RoadName()), class}] = true
			}
		}
	}
	return charged
}
