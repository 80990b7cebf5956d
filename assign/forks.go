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
}

// founder is the first member of a fork: an origin, and the last steps of two routes.
type founder struct {
	origin *origin
	x, y   int32
}

// couple is two routes of a pair, which are to be a member of a fork.
type couple struct {
	// key is the fork's, and flowVeh that of both routes.
	key     uint64
	flowVeh float64
	// x and y are positions in the origin's routes.
	x, y, fork int32
}

// listCouples joins each route of a pair to the pair's busiest and, if it has flow,
// to its cheapest.
func (o *origin) listCouples() {
	o.couples = o.couples[:0]
	for _, choice := range o.choices {
		p := &o.pairs[choice]
		busiest := o.busiest(p)
		for r := p.first; r < p.end; r++ {
			if r == p.best {
				continue
			}
			if o.routes[r].flowVeh > 0 || busiest == p.best {
				o.join(r, p.best)
			}
			if r != busiest && busiest != p.best {
				o.join(r, busiest)
			}
		}
	}
}

func (o *origin) join(x, y int32) {
	if int64(o.routes[x].key-o.routes[y].key) < 0 {
		x, y = y, x
	}
	a, b := &o.routes[x], &o.routes[y]
	o.couples = append(o.couples, couple{key: a.key - b.key + uint64(o.class), flowVeh: a.flowVeh + b.flowVeh, x: x, y: y})
}

// gather sorts the couples of the last survey into forks.
func (fs *forkSet) gather(s *solver) error {
	fs.forks, fs.founders = fs.forks[:0], fs.founders[:0]
	clear(fs.byKey)
	for i := range s.origins {
		fs.enrol(&s.origins[i])
	}
	next := int32(0)
	for i := range fs.forks {
		f := &fs.forks[i]
		f.firstMember, f.endMember, next = next, next, next+f.endMember
	}
	members := resize(&fs.members, int(next))
	for i := range s.origins {
		o := &s.origins[i]
		for _, c := range o.couples {
			f := &fs.forks[c.fork]
			members[f.endMember] = member{&o.routes[c.x].flowVeh, &o.routes[c.y].flowVeh}
			f.endMember++
		}
	}
	return fs.findSides(s)
}

// enrol finds or founds the fork of each of an origin's couples, and counts it in endMember.
func (fs *forkSet) enrol(o *origin) {
	for i := range o.couples {
		c := &o.couples[i]
		var known bool
		if c.fork, known = fs.byKey[c.key]; !known {
			c.fork = int32(len(fs.forks))
			fs.byKey[c.key] = c.fork
			fs.forks = append(fs.forks, fork{class: int32(o.class)})
			fs.founders = append(fs.founders, founder{o, o.routes[c.x].leaf, o.routes[c.y].leaf})
		}
		fs.forks[c.fork].endMember++
		fs.forks[c.fork].flowVeh += c.flowVeh
	}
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
