package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/divert-gis/divert/assign"
	"github.com/divert-gis/divert/internal/model"
	"github.com/divert-gis/divert/internal/phrase"
)

type warnings []string

// add says a thing once, though several classes may share the detour that it is about.
func (w *warnings) add(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(*w, text) {
		*w = append(*w, text)
	}
}

func warningsOf(m *model.Model, f *Findings) []string {
	w := warnings{}
	for _, t := range f.Runs {
		w.convergence(t)
	}
	if m.IgnoreBaseTolls {
		w.add("Drivers choose their base routes without regard to tolls (ignore_tolls), so differences from the base include the effect of tolls.")
	}
	if len(m.Receptors) > 0 && !m.Network.HasCoordinates {
		w.add("The receptors are left out, because the network has no coordinates.")
	}
	for _, s := range f.Scenarios {
		if m.Scenarios[s.Index].Days > 0 && !m.HasDay() {
			w.add("%s: the cost over its days needs a day to count; list the periods of one under [[period]].", s.Name)
		}
		for i := range s.Queues {
			w.queue(m, s, &s.Queues[i])
		}
		for _, c := range s.Periods {
			if c.Diverted.Model != c.Base.Model {
				w.add("%s is solved by %s and the base by %s, so its cost and changes include the change of model.", s.Name, c.Diverted.Model, c.Base.Model)
			}
			w.comparison(c)
		}
	}
	return w
}

func (w *warnings) convergence(t *RunTotals) {
	iterations := phrase.Count(float64(t.Iterations), "iteration")
	switch t.Stop {
	case assign.IterationLimit:
		w.add("%s has not converged: its gap is %.1e after %s, so small differences mean little. Raise max_iterations%s.",
			t.Name, t.Gap, iterations, map[assign.Algorithm]string{assign.MSA: ", or use the gp algorithm"}[t.Algorithm])
	case assign.Stalled:
		w.add("%s has not converged: its gap ceased to fall at %.1e, after %s.", t.Name, t.Gap, iterations)
	}
	if t.Model == assign.SO && t.Kind == model.Diverted {
		w.add("%s is a system optimum: a benchmark for what management could save, not a forecast. With unlike classes it may be a local optimum.", t.Name)
	}
}

// queue warns only of the queues with diversion: those without are a yardstick.
func (w *warnings) queue(m *model.Model, s *Scenario, q *Queue) {
	var faults []string
	if q.ReachesJunction {
		faults = append(faults, "reaches "+q.Junction)
	}
	if left := q.Periods[len(q.Periods)-1].EndVeh; !q.Cleared && m.HasDay() {
		faults = append(faults, fmt.Sprintf("has not cleared by the end of the day (%s left)", vehicles(left)))
	} else if !q.Cleared {
		faults = append(faults, fmt.Sprintf("is still growing after the one hour studied (%s)", vehicles(left)))
	}
	if q.Diverted && q.MaxVeh >= 1 && len(faults) > 0 {
		w.add("%s: the queue of %.1f km at %s %s.", s.Name, q.MaxLengthKm, siteInSentence(q), strings.Join(faults, " and "))
	}
}

func vehicles(n float64) string { return phrase.Count(math.Round(n), "vehicle") }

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
		w.add("%s: the works leave %s an hour with no route. The road-user cost puts no price on them.", c.Run, phrase.Count(strandedVeh, "trip"))
	}
	if beyond := slices.IndexFunc(c.PushedOver, func(road RoadChange) bool { return !road.WorkZone }); beyond >= 0 {
		road := c.PushedOver[beyond]
		w.add("%s: the works push other roads over capacity, worst of all %s at V/C %.2f. The model understates the delay on such roads.", c.Run, road.Road, road.VCDuring)
	}
	for i := range c.Detours {
		d := &c.Detours[i]
		for _, road := range d.Overloaded {
			w.add("%s: the detour %q has no spare capacity on %s: its V/C is %.2f.", c.Run, d.Label, road.withID(), road.VCDuring)
		}
		if d.AffectedVeh == 0 {
			w.add("%s: the detour %q is for nobody: no %s passed the works that it goes round.", c.Run, d.Label, d.Class)
		} else if shortVeh := d.Share*d.AffectedVeh - d.FollowingVeh; shortVeh >= 0.5 {
			w.add("%s: the detour %q is no lawful route for %s an hour of class %s; they choose their own.",
				c.Run, d.Label, vehicles(shortVeh), d.Class)
		}
	}
}

// withID names the road, and says how to find the place in the source unless the
// name already does.
func (p Place) withID() string {
	id := "link " + p.LinkID
	if p.OSMWayID != 0 {
		id = fmt.Sprintf("way %d", p.OSMWayID)
	}
	if strings.HasPrefix(p.Road, id+" (") || strings.HasSuffix(p.Road, "("+id+")") {
		return p.Road
	}
	return fmt.Sprintf("%s (%s)", p.Road, id)
}

// WarnOfExtras adds the warnings about closure hours and ranges, once those are in.
func (f *Findings) WarnOfExtras() {
	w := (*warnings)(&f.Warnings)
	for _, s := range f.Scenarios {
		unsettled := func(t ClosureTable) bool {
			return slices.ContainsFunc(t.Hours, func(h ClosureHour) bool { return !h.Converged })
		}
		if slices.ContainsFunc(s.ClosureHours, unsettled) {
			w.add("%s: some of the closure hours have not converged. Raise max_iterations.", s.Name)
		}
	}
	if f.Ranges == nil {
		return
	}
	for _, c := range f.Ranges.Cases {
		if !c.Converged && (c.Name == model.Low || c.Name == model.High) {
			w.add("The %s case has not converged. Raise max_iterations.", c.Name)
		}
	}
	if f.Ranges.RankingChanges {
		w.add("%s", f.Ranges.Text)
	}
}
