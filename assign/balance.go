package assign

import "math"

// fork is a choice between two sets of sections, and all pairs of routes of one
// class that differ in just those.
type fork struct {
	class int32
	// cells[first:middle] are on one side, and cells[middle:end] on the other.
	first, middle, end int32
	members            []member
}

// member holds the flows of two routes of a pair, by side of the fork.
type member [2]*float64

// balancer moves flow among the routes that the pairs already have.
type balancer struct {
	*solver
	forks []fork
	cells []int32
	byKey map[uint64]int32
	// count is indexed by section, and is all zero between uses.
	count    []int32
	sections []int32
}

func newBalancer(s *solver) *balancer {
	return &balancer{solver: s, byKey: map[uint64]int32{}, count: make([]int32, s.net.Sections.Len())}
}

func (b *balancer) gather() {
	b.forks, b.cells = b.forks[:0], b.cells[:0]
	clear(b.byKey)
	for i := range b.origins {
		o := &b.origins[i]
		for _, choice := range o.choices {
			p := &o.pairs[choice]
			busiest := p.first
			for r := p.first; r < p.end; r++ {
				if o.routes[r].flowVeh > o.routes[busiest].flowVeh {
					busiest = r
				}
			}
			for r := p.first; r < p.end; r++ {
				if r != p.best {
					b.join(o, &o.routes[r], &o.routes[p.best])
					if r != busiest && busiest != p.best {
						b.join(o, &o.routes[r], &o.routes[busiest])
					}
				}
			}
		}
	}
}

func (b *balancer) join(o *origin, x, y *route) {
	if int64(x.key-y.key) < 0 {
		x, y = y, x
	}
	key := x.key - y.key + uint64(o.class)
	i, ok := b.byKey[key]
	if !ok {
		i = int32(len(b.forks))
		b.byKey[key] = i
		b.forks = append(b.forks, b.newFork(o, x.leaf, y.leaf))
	}
	b.forks[i].members = append(b.forks[i].members, member{&x.flowVeh, &y.flowVeh})
}

func (b *balancer) newFork(o *origin, x, y int32) fork {
	b.sections = b.sections[:0]
	for x != y {
		at, side := &x, int32(1)
		if y > x {
			at, side = &y, -1
		}
		section := b.net.Section[o.steps[*at].label]
		b.count[section] += side
		b.sections = append(b.sections, section)
		*at = o.steps[*at].parent
	}
	f := fork{class: int32(o.class), first: int32(len(b.cells))}
	for _, section := range b.sections {
		for ; b.count[section] > 0; b.count[section]-- {
			b.cells = append(b.cells, section*int32(b.costs.classes))
		}
	}
	f.middle = int32(len(b.cells))
	for _, section := range b.sections {
		for ; b.count[section] < 0; b.count[section]++ {
			b.cells = append(b.cells, section*int32(b.costs.classes))
		}
	}
	f.end = int32(len(b.cells))
	return f
}

func (b *balancer) balance() error {
	b.gather()
	for range 20 {
		for i := range b.forks {
			b.shift(&b.forks[i])
		}
		if err := b.ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func (b *balancer) difference(f *fork) (difference, slope float64) {
	cells := b.costs.cells[f.class:]
	for _, i := range b.cells[f.first:f.middle] {
		difference, slope = difference+cells[i].cost, slope+cells[i].slope
	}
	for _, i := range b.cells[f.middle:f.end] {
		difference, slope = difference-cells[i].cost, slope+cells[i].slope
	}
	return difference, slope
}

func (b *balancer) shift(f *fork) {
	difference, slope := b.difference(f)
	if difference == 0 {
		return
	}
	from := 0
	if difference < 0 {
		from = 1
	}
	want, moved := math.Abs(difference)/slope, 0.0
	for _, m := range f.members {
		part := min(*m[from], want-moved)
		*m[from] -= part
		*m[1-from] += part
		if moved += part; moved >= want {
			break
		}
	}
	if moved == 0 {
		return
	}
	moved = math.Copysign(moved, difference)
	for j, i := range b.cells[f.first:f.end] {
		if int32(j) < f.middle-f.first {
			b.costs.cells[i+f.class].flowVeh -= moved
		} else {
			b.costs.cells[i+f.class].flowVeh += moved
		}
		b.costs.update(int(i))
	}
}
