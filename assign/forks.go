package assign

import "math"

// fork is a choice between two sets of sections. Its members are all the pairs of
// routes, of one class, that differ in just those: one step balances them all.
type fork struct {
	class int32
	// cells[first:middle] are on the first side, and cells[middle:end] on the second.
	first, middle, end int32
	// members[firstMember:endMember] are the fork's.
	firstMember, endMember int32
	// flowVeh is that of all members, on both sides.
	flowVeh float64
	// trend is the flow that has lately moved from the first side to the second.
	trend float64
}

// member holds the flows of two routes of a pair, by side of the fork.
type member [2]*float64

// forkSet holds the forks of the last survey.
type forkSet struct {
	forks []fork
	// cells lists sections by their first cell in [costs].
	cells   []int32
	members []member

	byKey map[uint64]int32
	// joined and joinedTo list the members as they are found, and their forks.
	joined   []member
	joinedTo []int32
	// count is indexed by section, and is all zero between uses.
	count    []int32
	sections []int32
}

func newForkSet(s *solver) forkSet {
	return forkSet{byKey: map[uint64]int32{}, count: make([]int32, s.net.Sections.Len())}
}

// gather joins each route of a pair to the pair's cheapest and to its busiest.
func (fs *forkSet) gather(s *solver) {
	fs.forks, fs.cells, fs.joined, fs.joinedTo = fs.forks[:0], fs.cells[:0], fs.joined[:0], fs.joinedTo[:0]
	clear(fs.byKey)
	for i := range s.origins {
		o := &s.origins[i]
		for _, choice := range o.choices {
			p := &o.pairs[choice]
			busiest := o.busiest(p)
			for r := p.first; r < p.end; r++ {
				if r == p.best {
					continue
				}
				fs.join(s, o, &o.routes[r], &o.routes[p.best])
				if r != busiest && busiest != p.best {
					fs.join(s, o, &o.routes[r], &o.routes[busiest])
				}
			}
		}
	}
	next := int32(0)
	for i := range fs.forks {
		f := &fs.forks[i]
		f.firstMember, f.endMember, next = next, next, next+f.endMember
	}
	resize(&fs.members, len(fs.joined))
	for i, m := range fs.joined {
		f := &fs.forks[fs.joinedTo[i]]
		fs.members[f.endMember] = m
		f.endMember++
	}
}

func (fs *forkSet) join(s *solver, o *origin, x, y *route) {
	if int64(x.key-y.key) < 0 {
		x, y = y, x
	}
	key := x.key - y.key + uint64(o.class)
	i, ok := fs.byKey[key]
	if !ok {
		i = int32(len(fs.forks))
		fs.byKey[key] = i
		fs.forks = append(fs.forks, fs.newFork(s, o, x.leaf, y.leaf))
	}
	fs.forks[i].endMember++
	fs.forks[i].flowVeh += x.flowVeh + y.flowVeh
	fs.joined, fs.joinedTo = append(fs.joined, member{&x.flowVeh, &y.flowVeh}), append(fs.joinedTo, i)
}

// newFork finds the sections in which two routes differ. With banned turns a
// route may take a section twice, so it counts them.
func (fs *forkSet) newFork(s *solver, o *origin, x, y int32) fork {
	fs.sections = fs.sections[:0]
	for x != y {
		at, side := &x, int32(1)
		if y > x {
			at, side = &y, -1
		}
		section := s.net.Section[o.steps[*at].label]
		fs.count[section] += side
		fs.sections = append(fs.sections, section)
		*at = o.steps[*at].parent
	}
	k := int32(s.costs.classes)
	f := fork{class: int32(o.class), first: int32(len(fs.cells))}
	for _, section := range fs.sections {
		for ; fs.count[section] > 0; fs.count[section]-- {
			fs.cells = append(fs.cells, section*k)
		}
	}
	f.middle = int32(len(fs.cells))
	for _, section := range fs.sections {
		for ; fs.count[section] < 0; fs.count[section]++ {
			fs.cells = append(fs.cells, section*k)
		}
	}
	f.end = int32(len(fs.cells))
	return f
}

// transfer moves up to so much of the members' flow from the first side to the
// second, or back if it is negative, and returns what moved. It empties one route
// after another, so that few pairs are left with flow on both.
func (fs *forkSet) transfer(f *fork, flowVeh float64) float64 {
	from := 0
	if flowVeh < 0 {
		from = 1
	}
	want, moved := math.Abs(flowVeh), 0.0
	for _, m := range fs.members[f.firstMember:f.endMember] {
		part := *m[from]
		if part >= want {
			*m[from], *m[1-from] = part-want, *m[1-from]+want
			moved += want
			break
		}
		if part > 0 {
			*m[from], *m[1-from] = 0, *m[1-from]+part
			want, moved = want-part, moved+part
		}
	}
	return math.Copysign(moved, flowVeh)
}

// room returns the flow on the side that a transfer of this sign would empty.
func (fs *forkSet) room(f *fork, sign float64) float64 {
	from, total := 0, 0.0
	if sign < 0 {
		from = 1
	}
	for _, m := range fs.members[f.firstMember:f.endMember] {
		total += *m[from]
	}
	return total
}
