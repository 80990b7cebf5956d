package analysis

import (
	"fmt"
	"strings"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/internal/model"
)

type warnings []string

func (w *warnings) add(format string, args ...any) { *w = append(*w, fmt.Sprintf(format, args...)) }

func warningsOf(m *model.Model, f *Findings) []string {
	w := warnings{}
	if len(m.Receptors) > 0 && m.Network.CRS != graph.WGS84 {
		w.add("The receptors are left out: they need a network in longitude and latitude.")
	}
	for _, s := range f.Scenarios {
		if m.Scenarios[s.Index].Days > 0 && !m.HasDay() {
			w.add("%s: the cost over its days needs a day to count; list the periods of one under [[period]].", s.Name)
		}
		for i := range s.Queues {
			w.queue(m, s, &s.Queues[i])
		}
		for _, c := range s.Periods {
			w.comparison(c)
		}
	}
	return w
}

// queue warns only of the queues with diversion: those without are a yardstick.
func (w *warnings) queue(m *model.Model, s *Scenario, q *Queue) {
	var faults []string
	if q.ReachesJunction {
		faults = append(faults, "reaches "+q.Junction)
	}
	if left := q.Periods[len(q.Periods)-1].EndVeh; !q.Cleared && m.HasDay() {
		faults = append(faults, fmt.Sprintf("has not cleared by the end of the day (%.0f vehicles are left)", left))
	} else if !q.Cleared {
		faults = append(faults, fmt.Sprintf("is still growing after the one hour studied (%.0f vehicles)", left))
	}
	if q.Diverted && q.MaxVeh >= 1 && len(faults) > 0 {
		w.add("%s: the queue of %.1f km at %s %s.", s.Name, q.MaxLengthKm, siteInSentence(q), strings.Join(faults, " and "))
	}
}

func siteInSentence(q *Queue) string {
	if q.OnDiversion {
		return q.Site + ","
	}
	return q.Site
}

func (w *warnings) comparison(c *Comparison) {
	strandedVeh := 0.0
	for class, totals := range c.Diverted.ByClass {
		strandedVeh += totals.Unassigned - c.Base.ByClass[class].Unassigned
	}
	if strandedVeh > 0 {
		w.add("%s: the works leave %.0f trips an hour with no route. The road-user cost puts no price on them.", c.Run, strandedVeh)
	}
	for i := range c.Detours {
		d := &c.Detours[i]
		for _, road := range d.Overloaded {
			w.add("%s: the detour %q has no spare capacity on %s (%s): its V/C is %.2f.", c.Run, d.Label, road.Road, road.id(), road.VCDuring)
		}
		if d.AffectedVeh == 0 {
			w.add("%s: the detour %q is for nobody: no %s passed the works that it goes round.", c.Run, d.Label, d.Class)
		} else if shortVeh := d.Share*d.AffectedVeh - d.FollowingVeh; shortVeh >= 0.5 {
			w.add("%s: %.0f vehicles an hour cannot follow the detour %q, and choose their own routes.", c.Run, shortVeh, d.Label)
		}
	}
}

// id says how to find the place in the source.
func (p Place) id() string {
	if p.OSMWayID != 0 {
		return fmt.Sprintf("way %d", p.OSMWayID)
	}
	return "link " + p.LinkID
}
