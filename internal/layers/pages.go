package layers

import (
	"slices"

	"github.com/divert-gis/divert/export"
	"github.com/divert-gis/divert/internal/model"
)

// pages returns the maps to print: the traffic before the works, and for each
// scenario in its busiest period the change in flow and the traffic.
func (a *atlas) pages() []export.Page {
	if !a.net.HasCoordinates {
		return nil
	}
	const trafficLegend = "Volume / capacity"
	var pages []export.Page
	for _, scenario := range a.findings.Scenarios {
		c := comparison{scenario.Busiest(), scenario}
		above := panel{atlas: a}
		above.rowsOf("detours", "run", c.Run, on)
		above.queues(scenario, true, on)
		below := panel{atlas: a}
		below.rowsOf("work_zones", "scenario", scenario.Name, on)
		below.rowsOf("measures", "scenario", scenario.Name, on)
		for _, theme := range []struct{ layer, legend, note string }{
			{"change_" + c.Run, "Change in flow (pcu/h)", a.pen.changeNote()},
			{"links_" + c.Run, trafficLegend, a.pen.flowNote()},
		} {
			page := a.page(theme.layer, theme.legend, theme.note, above.entries, below.entries)
			page.View = a.viewOfScenario(scenario.Index)
			pages = append(pages, page)
		}
	}
	for _, run := range a.runs {
		if run.Kind == model.Base {
			pages = append(pages, a.page("links_"+run.Name, trafficLegend, a.pen.flowNote(), nil, nil))
		}
	}
	return pages
}

// page draws a layer and its companions between the zones and the roads.
func (a *atlas) page(name, legend, note string, above, below []export.Entry) export.Page {
	unheaded := func(entries []export.Entry) []export.Entry {
		entries = slices.Clone(entries)
		for i := range entries {
			entries[i].Name = ""
		}
		return entries
	}
	theme := a.byName[name]
	return export.Page{
		Title: theme.Title, Note: "Each direction is drawn on its own side of the road. " + note, View: a.viewOf(nil, nil),
		Entries: slices.Concat(
			[]export.Entry{{Layer: a.byName["zones"]}}, unheaded(above), []export.Entry{{Layer: theme, Name: legend}},
			unheaded(below), []export.Entry{{Layer: a.byName["network"], Name: "Roads"}}),
	}
}
