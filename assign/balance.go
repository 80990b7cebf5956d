package assign

import (
	"math"
	"slices"
)

// These steer the work between two surveys.
const (
	// Balancing ends when each class's excess cost is down to excessShare of what
	// the survey found, or to targetShare of what the target gap allows.
	excessShare = 0.01
	targetShare = 0.3
	// It ends sooner if a new survey is the better use of the time: after maxPasses,
	// or when it has shifted workPerStep cells for each step of the routes, and leastWork.
	maxPasses   = 200
	workPerStep = 10
	leastWork   = 500_000
	// One pass in fullPassEvery takes all forks, and the others only the active.
	fullPassEvery = 10
	leapEvery     = 3
	// An active fork has at least this share of the mean merit in its class.
	quietShare = 0.5
	// With unlike classes, short cuts can lead round in a circle. After so many fruitless
	// iterations no fork counts as quiet, and every other spell of that length has no leaps.
	patience = 4
)

// balancer moves flow among the routes that the pairs already have.
type balancer struct {
	*solver
	forkSet
	leaper
	// active lists the forks that did most in the last pass over all.
	active []int32
	// work is the number of cells that may yet be shifted.
	work int
	// excess and goal are indexed by class.
	excess, goal []float64
}

func newBalancer(s *solver) *balancer {
	k := s.costs.classes
	return &balancer{solver: s, forkSet: forkSet{byKey: map[uint64]int32{}}, excess: make([]float64, k), goal: make([]float64, k)}
}

// improve balances the routes of the last survey, and the trips of elastic pairs.
func (b *balancer) improve() error {
	b.setGoals(b.goal)
	if err := b.gather(b.solver); err != nil {
		return err
	}
	for range maxDemandRounds {
		if err := b.balance(); err != nil {
			return err
		}
		if settled, err := b.adjustDemand(b.goal); settled || err != nil {
			return err
		}
	}
	return b.balance()
}

// setGoals gives each class the excess to reach before the next survey.
func (s *solver) setGoals(goal []float64) {
	least, excess := s.totals()
	for class := range goal {
		goal[class] = max(excess[class]*excessShare, least[class]*s.options.Gap*targetShare)
	}
}

// balance passes over the forks until every class has met its goal.
func (b *balancer) balance() error {
	met := false
	b.work = leastWork
	for i := range b.origins {
		b.work += int(workPerStep * float64(len(b.origins[i].steps)))
	}
	for pass := range maxPasses {
		clear(b.excess)
		full := met || pass%fullPassEvery == 0
		if !full {
			b.shiftActive()
		} else if err := b.shiftAll(pass > 0); err != nil {
			return err
		}
		switch met = within(b.excess, b.goal); {
		case met && full || b.work < 0:
			return nil
		case !met && pass%leapEvery == leapEvery-1 && b.fruitless/patience%2 == 0:
			b.leap()
		}
		if err := b.ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

func within(excess, goal []float64) bool {
	for class := range excess {
		if excess[class] > goal[class] {
			return false
		}
	}
	return true
}

func (b *balancer) shiftActive() {
	for _, i := range b.active {
		b.shift(&b.forks[i])
	}
}

// shiftAll shifts every fork, and lists the active ones. Small shifts move costs
// along their tangents, so it can first put them back on their curves.
func (b *balancer) shiftAll(reprice bool) error {
	if reprice {
		if err := b.updateCosts(); err != nil {
			return err
		}
	}
	b.active = b.active[:0]
	for i := range b.forks {
		if b.shift(&b.forks[i]) {
			b.active = append(b.active, int32(i))
		}
	}
	if b.fruitless < patience {
		b.dropQuiet()
	}
	return nil
}

// dropQuiet takes the forks of little merit off the active list. Most are long ones,
// which the short forks along them balance too.
func (b *balancer) dropQuiet() {
	total, count := make([]float64, len(b.goal)), make([]float64, len(b.goal))
	for _, i := range b.active {
		f := &b.forks[i]
		total[f.class] += f.merit
		count[f.class]++
	}
	b.active = slices.DeleteFunc(b.active, func(i int32) bool {
		f := &b.forks[i]
		return f.merit*count[f.class] < quietShare*total[f.class]
	})
}

// difference returns how much more a fork's first side costs than its second,
// and the rate at which moving flow to the second lessens that.
func (b *balancer) difference(f *fork) (difference, slope float64) {
	cells := b.costs.cells[f.class:]
	for _, i := range f.cells[:f.middle] {
		difference, slope = difference+cells[i].cost, slope+cells[i].slope
	}
	for _, i := range f.cells[f.middle:] {
		difference, slope = difference-cells[i].cost, slope+cells[i].slope
	}
	return difference, slope
}

// shift takes a Newton step towards equal costs on a fork's sides. It returns
// false if the dearer side has no flow to give.
func (b *balancer) shift(f *fork) bool {
	difference, slope := b.difference(f)
	if f.merit = 0; difference == 0 {
		return true
	}
	movedVeh := b.transfer(f, difference/slope)
	if movedVeh == 0 {
		return false
	}
	excess := math.Abs(difference) * f.flowVeh
	b.excess[f.class] += excess
	b.work -= len(f.cells)
	f.merit = excess / float64(len(f.cells))
	if b.carry(f, movedVeh) {
		b.settle(f, difference, movedVeh)
	}
	return true
}

// settle takes back part of a shift that has left the sides nearly as unequal the
// other way. Newton's steps could otherwise go to and fro for ever.
func (b *balancer) settle(f *fork, before, movedVeh float64) {
	const tries, overshoot, leastBack, mostBack = 8, 0.7, 0.3, 0.9
	for range tries {
		after, slope := b.difference(f)
		if after/before > -overshoot {
			return
		}
		backVeh := after / slope
		if share := -backVeh / movedVeh; !(share >= leastBack && share <= mostBack) {
			backVeh = -movedVeh / 2
		}
		backVeh = b.transfer(f, backVeh)
		b.carry(f, backVeh)
		movedVeh += backVeh
	}
}

// carry moves flow from the sections of a fork's first side to those of its
// second, and reports whether the change was large for any of them.
func (b *balancer) carry(f *fork, flowVeh float64) bool {
	f.trend += flowVeh
	large := b.costs.add(f.cells[:f.middle], int(f.class), -flowVeh)
	return b.costs.add(f.cells[f.middle:], int(f.class), flowVeh) || large
}
