package tntp

import (
	"strings"

	"github.com/paulmach/orb"

	"github.com/divert-gis/divert/graph"
	"github.com/divert-gis/divert/internal/problem"
)

// coordinates reads a node file: a line of headings, then node, x and y. The
// format names no coordinate system, so the network gets none.
func (f *file) coordinates(net *graph.Network) error {
	var faults problem.List
	placed := make([]bool, len(net.Nodes))
	for first := true; f.rest != ""; {
		var words [3]string
		line := f.line()
		for i := range words {
			words[i], line = nextWord(line)
		}
		if words[0] == "" {
			continue
		}
		_, numeric := parseNumber(words[0])
		if headings := first && !numeric; !headings {
			faults.Add(f.place(net, words, placed))
		}
		first = false
	}
	var missing []string
	for i := range net.Links {
		for _, node := range []graph.NodeIndex{net.Links[i].From, net.Links[i].To} {
			if !placed[node] {
				placed[node], missing = true, append(missing, net.Nodes[node].ID)
			}
		}
	}
	if missing != nil {
		faults.Add(problem.New(f.path, "", "has no position for nodes "+problem.Some(missing), "add them, or leave the node file out"))
	}
	net.HasCoordinates = true
	return faults.Err()
}

func (f *file) place(net *graph.Network, words [3]string, placed []bool) error {
	node, err := f.index(words[0], "node", MaxNodes)
	if err != nil || int(node) >= len(net.Nodes) {
		return err // a node past the last that has a link needs no position
	}
	if placed[node] {
		return f.fault("give each node once", "node %s is given twice", words[0])
	}
	placed[node] = true
	x, xOK := parseNumber(words[1])
	y, yOK := parseNumber(words[2])
	if !xOK || !yOK {
		return f.fault("give node, x and y", "the position %.60q is not two numbers", strings.Join(words[1:], " "))
	}
	net.Nodes[node].Point = orb.Point{x, y}
	return nil
}
