package assign

// blockCells is the usual size of a block of a [comparer].
const blockCells = 1 << 16

// comparer is the memory with which a worker finds the sides of forks.
type comparer struct {
	// count is indexed by section, and is all zero between uses.
	count    []int32
	sections []int32
	// blocks holds the forks' cells. The first blocksUsed are in use, but for spare.
	blocks     [][]int32
	blocksUsed int
	spare      []int32
}

// forgetSides frees the cells of all forks that the worker has compared.
func (c *comparer) forgetSides() { c.blocksUsed, c.spare = 0, nil }

// reserve makes room in spare for so many cells.
func (c *comparer) reserve(cells int) {
	for len(c.spare) < cells {
		if c.blocksUsed == len(c.blocks) {
			c.blocks = append(c.blocks, make([]int32, max(cells, blockCells)))
		}
		c.spare = c.blocks[c.blocksUsed]
		c.blocksUsed++
	}
}

// compare gives a fork the sections in which the routes that end with steps x and
// y differ. With banned turns a route may take a section twice, so it counts them.
func (w *worker) compare(f *fork, o *origin, x, y int32) {
	section := w.solver.net.Section
	if w.count == nil {
		w.count = make([]int32, w.solver.net.Sections.Len())
	}
	count, sections := w.count, w.sections[:0]
	for x != y {
		// The later step cannot be the one that both routes share.
		for ; x > y; x = o.steps[x].parent {
			s := section[o.steps[x].label]
			count[s]++
			sections = append(sections, s)
		}
		for ; y > x; y = o.steps[y].parent {
			s := section[o.steps[y].label]
			count[s]--
			sections = append(sections, s)
		}
	}
	w.reserve(len(sections))
	k, cells := int32(w.solver.costs.classes), w.spare[:0]
	for _, s := range sections {
		for ; count[s] > 0; count[s]-- {
			cells = append(cells, s*k)
		}
	}
	f.middle = int32(len(cells))
	for _, s := range sections {
		for ; count[s] < 0; count[s]++ {
			cells = append(cells, s*k)
		}
	}
	f.cells, w.spare, w.sections = cells, w.spare[len(cells):], sections
}
