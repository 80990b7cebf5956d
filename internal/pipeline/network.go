package pipeline

import (
	"context"

	"github.com/paulmach/orb"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest"
	"github.com/divert-gis/divert/ingest/edits"
	"github.com/divert-gis/divert/ingest/gmns"
	"github.com/divert-gis/divert/ingest/linktable"
	"github.com/divert-gis/divert/ingest/locate"
	"github.com/divert-gis/divert/ingest/osm"
	"github.com/divert-gis/divert/ingest/tntp"
	"github.com/divert-gis/divert/ingest/tolls"
	"github.com/divert-gis/divert/ingest/zones"
	"github.com/divert-gis/divert/internal/study"
)

// networkReader builds a study's network. It goes on past a fault as far as it can.
type networkReader struct {
	*inputs
	gatherer
	classes []graph.Class

	// net is nil if the roads could not be read.
	net *graph.Network
	// zoned is false if a file of zones could not be joined to the roads.
	zoned     bool
	receptors []graph.Receptor
}

func (in *inputs) readNetwork(ctx context.Context, report *ingest.Report) *networkReader {
	r := &networkReader{inputs: in, gatherer: gatherer{report: report}, classes: in.study.GraphClasses()}
	settings := &in.study.Network
	prices := r.readTolls()
	r.readRoads(ctx, prices)
	sites := r.readSites(ctx)
	if r.net == nil {
		return r
	}
	if r.readable(settings.Edits) {
		r.take(edits.Apply(r.net, r.classes, settings.Edits.Path))
	}
	if prices != nil {
		r.take(prices.Apply(r.net))
	}
	report.Add(tolls.Unpriced(r.net, r.classes))
	r.zoned = !settings.Zones.Set() || sites != nil && r.take(zones.Connect(r.net, r.classes, sites))
	r.split()
	if settings.Format == study.OSM {
		report.Notef("%s", describeSources(r.net))
	}
	return r
}

func (r *networkReader) readTolls() *tolls.Table {
	if file := r.study.Network.Tolls; r.readable(file) {
		if prices, report, err := tolls.Read(file.Path, r.classes); r.take(report, err) {
			return prices
		}
	}
	return nil
}

func (r *networkReader) readSites(ctx context.Context) []zones.Site {
	crs := r.study.Network.CRS
	if r.net != nil {
		crs = r.net.CRS
	} else if r.study.Network.Format == study.OSM {
		crs = graph.WGS84
	}
	if file := r.study.Network.Zones; r.readable(file) {
		if sites, report, err := zones.ReadIn(ctx, file.Path, crs); r.take(report, err) {
			return sites
		}
	}
	return nil
}

func (r *networkReader) readRoads(ctx context.Context, prices *tolls.Table) {
	s := &r.study.Network
	roads, nodes := r.readable(s.Roads), r.readable(s.Nodes)
	if !roads || s.Nodes.Set() && !nodes {
		return
	}
	var net *graph.Network
	var report ingest.Report
	var err error
	switch s.Format {
	case study.OSM:
		net, report, err = r.readOSM(ctx, prices)
	case study.Links:
		net, report, err = linktable.Read(s.Roads.Path, s.Nodes.Path, r.classes, linktable.Options{CRS: s.CRS, LengthUnit: s.LengthUnit})
	case study.GMNS:
		net, report, err = gmns.Read(s.Roads.Path, r.classes, gmns.Options{CRS: s.CRS, LengthUnit: s.LengthUnit})
	case study.TNTP:
		net, report, err = tntp.ReadNetwork(s.Roads.Path, r.classes, tntp.Options{LengthUnit: s.LengthUnit, TimeUnit: s.TimeUnit, Nodes: s.Nodes.Path})
		if err == nil && s.CRS != graph.NoCRS {
			net.CRS = s.CRS
		}
	}
	if r.take(report, r.inStudy("[network]", err)) {
		r.net = net
	}
}

func (r *networkReader) readOSM(ctx context.Context, prices *tolls.Table) (*graph.Network, ingest.Report, error) {
	s := &r.study.Network
	options := osm.Options{MinRoad: s.MinRoad, Defaults: s.Defaults}
	if prices != nil {
		options.TollNodes = prices.Nodes()
	}
	if s.ClipBox != nil {
		options.Clip = orb.MultiPolygon{s.ClipBox.ToPolygon()}
	}
	if r.readable(s.ClipFile) {
		var err error
		options.Clip, err = zones.ReadArea(ctx, s.ClipFile.Path)
		r.problems.Add(err)
	}
	extract, report, err := osm.Read(ctx, r.study.Network.Roads.Path, r.classes, options)
	if err != nil {
		return nil, report, err
	}
	r.receptors = extract.Receptors
	return extract.Network, report, nil
}

func (r *networkReader) split() {
	var places []locate.Place
	for _, place := range r.study.Places() {
		if !place.Faulty {
			places = append(places, place.Place)
		}
	}
	if net, report, err := locate.Split(r.net, places); r.take(report, r.inStudy("", err)) {
		r.net = net
	}
}
