// Package narrative puts the findings of a study into plain sentences, for the
// report and the terminal. It returns text, not markup, and rounds to three
// figures.
package narrative

import (
	"fmt"

	"github.com/divert-gis/divert/internal/analysis"
	"github.com/divert-gis/divert/internal/model"
	"github.com/divert-gis/divert/internal/phrase"
)

// Headlines returns the main findings in a few sentences: the [Verdict], then
// who diverts in each scenario and how long they queue.
func Headlines(m *model.Model, f *analysis.Findings) []string {
	lines := Verdict(m, f)
	for _, s := range f.Scenarios {
		t := tell(m, s)
		for _, sentence := range said(t.diversion(), t.queue()) {
			lines = append(lines, s.Label+": "+sentence)
		}
	}
	return lines
}

// Verdict says what the works cost and which scenario is cheapest. Without
// scenarios, it describes the traffic.
func Verdict(m *model.Model, f *analysis.Findings) []string {
	switch len(f.Scenarios) {
	case 0:
		return baseTraffic(m, f)
	case 1:
		t := tell(m, f.Scenarios[0])
		return said(t.outcome(), t.stranded())
	}
	lines := ranking(m, f.Ranking)
	if f.Ranges != nil {
		lines = append(lines, f.Ranges.Text)
	}
	return said(lines...)
}

// Scenario returns all that is to be said of one scenario, most important first.
func Scenario(m *model.Model, s *analysis.Scenario) []string {
	t := tell(m, s)
	lines := []string{t.stranded(), t.diversion(), t.corridor(), t.workZone(), t.queue()}
	lines = append(lines, t.closureHours()...)
	lines = append(lines, t.detours()...)
	return said(append(lines, t.overloads(), t.neighbours(), t.cost(), t.suppressed(), t.air())...)
}

// said drops the sentences that had nothing to say.
func said(sentences ...string) []string {
	var lines []string
	for _, sentence := range sentences {
		if sentence != "" {
			lines = append(lines, sentence)
		}
	}
	return lines
}

func ranking(m *model.Model, r analysis.Ranking) []string {
	first, second := r.Scenarios[0], r.Scenarios[1]
	best, next := phrase.Money(first.Total, m.Currency), phrase.Money(second.Total, m.Currency)
	among := fmt.Sprintf("Of the %d scenarios", len(r.Scenarios))
	var stranding []string
	for _, s := range r.Scenarios {
		if s.StrandedTrips > 0 {
			stranding = append(stranding, phrase.Quote(s.Label))
			among = "Of the scenarios that leave every trip a route"
		}
	}
	var lead string
	switch {
	case first.StrandedTrips > 0:
		return []string{"Every scenario leaves some trips with no route. Their loss has no price here, so the costs do not compare fairly."}
	case second.StrandedTrips > 0:
		lead = fmt.Sprintf("Only %s leaves every trip a route. Its cost to road users is %s %s.", phrase.Quote(first.Label), best, SpanWords(r.Span))
	case best == next:
		lead = fmt.Sprintf("%s, %s and %s cost road users least, and much the same: %s %s.",
			among, phrase.Quote(first.Label), phrase.Quote(second.Label), best, SpanWords(r.Span))
	default:
		lead = fmt.Sprintf("%s, %s costs road users least: %s %s, against %s for %s.",
			among, phrase.Quote(first.Label), best, SpanWords(r.Span), next, phrase.Quote(second.Label))
	}
	if len(stranding) == 0 {
		return []string{lead}
	}
	return []string{lead, fmt.Sprintf("Some trips have no route under %s, which the ranking therefore puts last.", phrase.Few(stranding, namesInSentence))}
}

func baseTraffic(m *model.Model, f *analysis.Findings) []string {
	lines := []string{"The study has no scenario, so these results show the traffic without works."}
	if len(m.Scenarios) > 0 {
		lines[0] = "No scenario has been solved yet, so these results show the traffic without works."
	}
	for _, run := range f.Runs {
		if run.Kind != model.Base {
			continue
		}
		over := "no link is above capacity"
		if len(run.OverCapacity) > 0 {
			over = fmt.Sprintf("demand is above capacity on %s, most of all on %s (V/C %.2f)",
				phrase.Count(float64(run.LinksOverCapacity), "link"), run.OverCapacity[0].Road, run.OverCapacity[0].VC)
		}
		lines = append(lines, opening(m, run.ID.Period, fmt.Sprintf("traffic drives %s km an hour in %s vehicle-hours, and %s.",
			phrase.About(run.VehicleKm), phrase.About(run.VehicleHours), over)))
	}
	return lines
}
