package tntp

import (
	"bufio"
	"fmt"
	"io"
	"strconv"

	"github.com/divert-gis/divert/graph"
)

// WriteFlows writes a flow file: a line of headings, then each link's nodes, flow
// and cost at full precision. Flows and costs are indexed by link.
func WriteFlows(w io.Writer, net *graph.Network, flowVeh, cost []float64) error {
	if len(flowVeh) != len(net.Links) || len(cost) != len(net.Links) {
		return fmt.Errorf("tntp: %d flows and %d costs for %d links", len(flowVeh), len(cost), len(net.Links))
	}
	const bufferBytes = 1 << 16
	out := bufio.NewWriterSize(w, bufferBytes)
	_, err := out.WriteString("From\tTo\tVolume\tCost\n")
	for i := 0; i < len(net.Links) && err == nil; i++ {
		l := &net.Links[i]
		line := append(append(out.AvailableBuffer(), net.Nodes[l.From].ID...), '\t')
		line = append(append(line, net.Nodes[l.To].ID...), '\t')
		line = append(strconv.AppendFloat(line, flowVeh[i], 'f', -1, 64), '\t')
		_, err = out.Write(append(strconv.AppendFloat(line, cost[i], 'f', -1, 64), '\n'))
	}
	return out.Flush() // reports the first error of any write
}
