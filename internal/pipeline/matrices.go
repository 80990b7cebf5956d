package pipeline

import (
	"fmt"
	"slices"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/ingest"
	"github.com/divert-gis/divert/ingest/matrix"
	"github.com/divert-gis/divert/ingest/zones"
	"github.com/divert-gis/divert/internal/problem"
)

// demandReader attaches a study's matrices to a network.
type demandReader struct {
	*inputs
	gatherer

	// net has the zones, and the connectors that the demand needs.
	net *graph.Network
	// demand is indexed by period, then class. It is nil after any fault.
	demand [][]graph.Demand
}

// readDemand reads the matrices. Without a network it can only check their form.
func (in *inputs) readDemand(net *graph.Network, report *ingest.Report) *demandReader {
	r := &demandReader{inputs: in, gatherer: gatherer{report: report}, net: net}
	matrices := r.readMatrices()
	if net == nil {
		return r
	}
	if len(net.Zones) == 0 && !r.zonesFromNodes(matrices) {
		return r
	}
	demand := r.scale(matrices)
	if r.problems.Err() != nil {
		return r
	}
	r.demand = demand
	if in.study.Network.Zones.Set() {
		var trimmed ingest.Report
		r.net, trimmed = zones.Trim(r.net, r.peakPCU())
		report.Add(trimmed)
	}
	return r
}

// matrixKey identifies one reading of a file: the class may pick the column.
type matrixKey struct {
	path, name string
	class      int
}

// namedMatrix is a matrix that has been read. It is nil after a fault.
type namedMatrix struct {
	matrixKey
	*matrix.Matrix
}

func (r *demandReader) readMatrices() []namedMatrix {
	var read []namedMatrix
	isZone := r.zoneTest()
	for _, period := range r.study.Periods {
		for class, source := range period.Demand {
			key := matrixKey{source.File.Path, source.Name, class}
			if slices.ContainsFunc(read, func(m namedMatrix) bool { return m.matrixKey == key }) {
				continue
			}
			read = append(read, namedMatrix{matrixKey: key})
			if !r.readable(source.File) {
				continue
			}
			m, report, err := matrix.Read(key.path, matrix.Options{Name: key.name, Class: r.study.Classes[class].Name, IsZone: isZone})
			if r.take(report, err) {
				read[len(read)-1].Matrix = m
			}
		}
	}
	return read
}

func (r *demandReader) zoneTest() func(string) bool {
	if r.net == nil {
		return nil
	}
	ids := map[string]bool{}
	for _, zone := range r.net.Zones {
		ids[zone.ID] = true
	}
	if len(ids) == 0 {
		for _, node := range r.net.Nodes {
			ids[node.ID] = true
		}
	}
	return func(id string) bool { return ids[id] }
}

// zonesFromNodes makes a zone of each node that a matrix names, in the order of the nodes.
func (r *demandReader) zonesFromNodes(matrices []namedMatrix) bool {
	isNode, named, sound := r.zoneTest(), map[string]bool{}, true
	for _, m := range matrices {
		if m.Matrix == nil {
			continue
		}
		var unknown []string
		for _, id := range m.IDs() {
			if named[id] = true; !isNode(id) {
				unknown = append(unknown, fmt.Sprintf("%q", id))
			}
		}
		if len(unknown) > 0 {
			sound = false
			r.problems.Add(problem.New(m.path, "", "the network has no node for the zones "+problem.Some(unknown),
				"use node ids as zone ids, or give [network] a file of zones"))
		}
	}
	zoned := *r.net
	for i, node := range zoned.Nodes {
		if named[node.ID] {
			zoned.Zones = append(zoned.Zones, graph.Zone{ID: node.ID, Kind: graph.Town, Node: graph.NodeIndex(i)})
		}
	}
	r.net = &zoned
	return sound
}

// scale turns the matrices into each period's vehicles an hour.
func (r *demandReader) scale(matrices []namedMatrix) [][]graph.Demand {
	unscaled := map[matrixKey]graph.Demand{}
	for _, m := range matrices {
		if m.Matrix != nil {
			trips, err := m.Demand(r.net.Zones)
			r.problems.Add(err)
			unscaled[m.matrixKey] = trips
		}
	}
	demand := make([][]graph.Demand, len(r.study.Periods))
	for i, period := range r.study.Periods {
		for class, c := range r.study.Classes {
			source, factor := period.Demand[class], r.study.VehiclesPerTrip(i, class)
			trips := unscaled[matrixKey{source.File.Path, source.Name, class}]
			if factor == 0 {
				trips = nil
			} else if factor != 1 {
				trips = trips.Scaled(factor)
			}
			demand[i] = append(demand[i], trips)
			r.describe(InPeriod(c.Name, period.Name), trips, factor)
		}
	}
	return demand
}

// InPeriod names a class's demand in a period, which a study of one hour does not name.
func InPeriod(class, period string) string {
	if period == "" {
		return class
	}
	return class + " in " + period
}

func (r *demandReader) describe(class string, trips graph.Demand, factor float64) {
	scaled := ""
	if factor != 1 {
		scaled = fmt.Sprintf(" (the matrix times %.6g)", factor)
	}
	r.report.Notef("%s: %d zones, %d pairs, %.10g vehicles an hour%s", class, len(r.net.Zones), len(trips), trips.TotalVeh(), scaled)
	if len(trips) == 0 && factor != 0 {
		r.report.Warnf("%s has no trips", class)
	}
}

// peakPCU returns, by zone, the most that leaves or enters it in any period.
func (r *demandReader) peakPCU() []float64 {
	peak := make([]float64, len(r.net.Zones))
	for _, classes := range r.demand {
		out, in := make([]float64, len(peak)), make([]float64, len(peak))
		for class, trips := range classes {
			for _, t := range trips {
				if t.Origin != t.Destination {
					out[t.Origin] += t.FlowVeh * r.study.Classes[class].PCE
					in[t.Destination] += t.FlowVeh * r.study.Classes[class].PCE
				}
			}
		}
		for zone := range peak {
			peak[zone] = max(peak[zone], out[zone], in[zone])
		}
	}
	return peak
}
