package paths

import "math"

// These are the inner loops in plain Go. They only add and compare, so the vector
// versions give the same bits.

// lesser is min for numbers that are neither negative nor NaN. Their bits sort as
// they do, which spares a branch.
func lesser(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

// shortcutGo prices the paths through one lower vertex. Its edge to the vertex
// being priced is edges[0], and its edge to upper[i] is edges[i+1].
func shortcutGo(byUpper []edgeCost, upper []int32, edges []edgeCost) {
	up, down := edges[0][0], edges[0][1]
	for i, e := range edges[1:] {
		own := &byUpper[upper[i]]
		own[0], own[1] = lesser(own[0], down+e[0]), lesser(own[1], up+e[1])
	}
}

// climbGo carries a vertex's label up its edges.
func climbGo(labels []Label, from *Label, upper []int32, edges []edgeCost) {
	for i, w := range upper {
		relax(&labels[w], from, edges[i][0])
	}
}

// descendGo finishes every label from those above it, starting at the top.
func descendGo(labels []Label, isClimbed []bool, first, upper []int32, edges []edgeCost) {
	for v := len(labels) - 1; v >= 0; v-- {
		if !isClimbed[v] {
			labels[v] = unreached()
		}
		for edge := first[v]; edge < first[v+1]; edge++ {
			relax(&labels[v], &labels[upper[edge]], edges[edge][1])
		}
	}
}

func relax(to, from *Label, cost float64) {
	for lane := range to {
		to[lane] = lesser(to[lane], from[lane]+cost)
	}
}
