package assign

import "math"

// fork is a choice between two sets of sections. Its members are all the pairs of
// routes, of one class, that differ in just those: one step balances them all.
type fork struct {
	class int32
	// cells lists sections by their first cell in [costs]. Those before middle are
	// on the first side, and the rest on the second.
	middle int32
	cells  []int32
	// members[firstMember:endMember] are the fork's.
	firstMember, endMember int32
	// turn is the position among them of the one that the next transfer starts with.
	turn int32
	// flowVeh is that of all members, on both sides.
	flowVeh float64
	// trend is the flow that has lately moved from the first side to the second.
	trend float64
	// merit is the excess that the last shift found, for each cell that it had to visit.
	merit float64
}

// member holds the flows of two routes of a pair, by side of the fork.
type member [2]*float64

// forkSet holds the forks of the last survey.
type forkSet struct {
	forks   []fork
	members []member
	// founders is indexed by fork.
	founders []founder

	byKey map[uint64]int32
	// joined and joinedTo list the members as they are found, and their forks.
	joined   []member
	joinedTo []int32
}

// founder is the first member of a fork: an origin, and the last steps of two routes.
type founder struct {
	origin *origin
	x, y   int32
}

// gather joins each route of a pair to the pair's busiest and, if it has flow, to
// its cheapest.
func (fs *forkSet) gather(s *solver) error {
	fs.forks, fs.founders, fs.joined, fs.joinedTo = fs.forks[:0], fs.founders[:0], fs.joined[:0], fs.joinedTo[:0]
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
				if o.routes[r].flowVeh > 0 || busiest == p.best {
					fs.join(o, &o.routes[r], &o.routes[p.best])
				}
				if r != busiest && busiest != p.best {
					fs.join(o, &o.routes[r], &o.routes[busiest])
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
	return fs.findSides(s)
}

func (fs *forkSet) findSides(s *solver) error {
	const forksPerJob = 128
	for _, w := range s.workers {
		w.forgetSides()
	}
	return s.parallel((len(fs.forks)+forksPerJob-1)/forksPerJob, func(w *worker, job int) {
		for i := job * forksPerJob; i < min((job+1)*forksPerJob, len(fs.forks)); i++ {
			first := fs.founders[i]
			w.compare(&fs.forks[i], first.origin, first.x, first.y)
		}
	})
}

func (fs *forkSet) join(o *origin, x, y *route) {
	if int64(x.key-y.key) < 0 {
		x, y = y, x
	}
	key := x.key - y.key + uint64(o.class)
	i, ok := fs.byKey[key]
	if !ok {
		i = int32(len(fs.forks))
		fs.byKey[key] = i
		fs.forks, fs.founders = append(fs.forks, fork{class: int32(o.class)}), append(fs.founders, founder{o, x.leaf, y.leaf})
	}
	fs.forks[i].endMember++
	fs.forks[i].flowVeh += x.flowVeh + y.flowVeh
	fs.joined, fs.joinedTo = append(fs.joined, member{&x.flowVeh, &y.flowVeh}), append(fs.joinedTo, i)
}

// transfer moves up to so much of the members' flow from the first side to the
// second, or back if it is negative, and returns what moved. It empties one route
// after another, so that few pairs are left with flow on both.
func (fs *forkSet) transfer(f *fork, flowVeh float64) float64 {
	members, from := fs.members[f.firstMember:f.endMember], giver(flowVeh)
	want, moved := math.Abs(flowVeh), 0.0
	for range members {
		m := members[f.turn]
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
		f.turn = nextTurn(f.turn, from, len(members))
	}
	return math.Copysign(moved, flowVeh)
}

// giver returns the side that a transfer of this sign takes flow from.
func giver(sign float64) int {
	if sign < 0 {
		return 1
	}
	return 0
}

// nextTurn goes round the members one way for the first side, and the other way for
// the second. Those that have flow to give then lie straight ahead.
func nextTurn(turn int32, from, members int) int32 {
	switch turn += int32(1 - 2*from); {
	case turn < 0:
		return int32(members - 1)
	case int(turn) == members:
		return 0
	}
	return turn
}

// room returns how much of a transfer could be made.
func (fs *forkSet) room(f *fork, flowVeh float64) float64 {
	members, from := fs.members[f.firstMember:f.endMember], giver(flowVeh)
	want, total, turn := math.Abs(flowVeh), 0.0, f.turn
	for range members {
		if total += *members[turn][from]; total >= want {
			return want
		}
		turn = nextTurn(turn, from, len(members))
	}
	return total
}
