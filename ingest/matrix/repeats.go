package matrix

import (
	"fmt"
	"slices"
)

// refuseRepeats ends the reading of a list of pairs, which is in r.cells with its
// zeros. It records each pair that comes twice, and then drops the zeros.
func (r *reader) refuseRepeats(place func(cell int) string) {
	pair := func(c cell) uint64 { return uint64(c.origin)<<32 | uint64(c.destination) }
	pairs := make([]uint64, len(r.cells))
	for i, c := range r.cells {
		pairs[i] = pair(c)
	}
	slices.Sort(pairs)
	firstCell := map[uint64]int{} // of the pairs that repeat
	for i := 1; i < len(pairs); i++ {
		if pairs[i] == pairs[i-1] {
			firstCell[pairs[i]] = -1
		}
	}
	for i, c := range r.cells {
		first, repeats := firstCell[pair(c)]
		if !repeats {
			continue
		}
		if first < 0 {
			firstCell[pair(c)] = i
			continue
		}
		what := fmt.Sprintf("the pair from %q to %q is repeated: it is also in %s", r.ids[c.origin], r.ids[c.destination], place(first))
		if r.reject(r.fault(place(i), what, "give each pair once: add the rows up, or keep one period or mode to a file")) {
			return
		}
	}
	r.cells = slices.DeleteFunc(r.cells, func(c cell) bool { return c.trips == 0 })
}
