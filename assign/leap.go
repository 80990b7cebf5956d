package assign

import (
	"math"

	"github.com/divert-gis/divert/internal/paths"
)

// longestLeap is in multiples of the trend.
const longestLeap = 1e3

// leaper is the scratch memory of [balancer.leap].
type leaper struct {
	// pace and done are indexed like the cells of costs. After a leap of length t a
	// cell's flow has changed by done + t*pace.
	pace, done []float64
	// stops holds the moving forks by the length at which they run out of flow.
	stops  paths.Heap
	moving []int32
}

// leap moves all active forks on along their trends at once, for as long as that
// pays on the costs' tangents. Forks that share a steep section undo most of each
// other's shifts, and creep along a valley that one leap covers.
func (b *balancer) leap() {
	length := b.leapLength(b.aim())
	for _, i := range b.moving {
		if f := &b.forks[i]; length > 0 {
			b.carry(f, b.transfer(f, length*f.trend))
		} else {
			f.trend = 0
		}
	}
}

// aim sets the forks' paces and stops, and returns the rate at which the leap
// gains at its start.
func (b *balancer) aim() (gain float64) {
	clear(resize(&b.pace, len(b.costs.cells)))
	clear(resize(&b.done, len(b.costs.cells)))
	b.stops, b.moving = b.stops[:0], b.moving[:0]
	for _, i := range b.active {
		f := &b.forks[i]
		if f.trend == 0 {
			continue
		}
		roomVeh := b.room(f, longestLeap*f.trend)
		if roomVeh == 0 {
			f.trend = 0
			continue
		}
		gain += b.gain(f)
		b.stops.Push(paths.Entry{Cost: roomVeh / math.Abs(f.trend), Vertex: i})
		b.moving = append(b.moving, i)
		for _, at := range f.cells[:f.middle] {
			b.pace[at+f.class] -= f.trend
		}
		for _, at := range f.cells[f.middle:] {
			b.pace[at+f.class] += f.trend
		}
	}
	return gain
}

// gain returns what a fork saves by moving its trend once more, at present costs.
func (b *balancer) gain(f *fork) float64 {
	difference, _ := b.difference(f)
	return difference * f.trend * b.costs.worth[f.class]
}

// leapLength returns the length t at which the gain is used up: the rate of gain
// is gain - lost - t*losing, and all three change as each fork stops.
func (b *balancer) leapLength(gain float64) float64 {
	var t, lost, losing float64
	for first := 0; first < len(b.pace); first += b.costs.classes {
		_, part := b.loss(first)
		losing += part
	}
	for len(b.stops) > 0 && gain-lost-t*losing > 0 {
		stop := b.stops.Pop()
		if t = min(stop.Cost, longestLeap); gain-lost-t*losing <= 0 {
			return (gain - lost) / losing
		}
		if t == longestLeap {
			break
		}
		f := &b.forks[stop.Vertex]
		gain -= b.gain(f)
		for i, at := range f.cells {
			pace := f.trend
			if i < int(f.middle) {
				pace = -pace
			}
			lostBefore, losingBefore := b.loss(int(at))
			b.pace[at+f.class] -= pace
			b.done[at+f.class] += pace * t
			lostAfter, losingAfter := b.loss(int(at))
			lost, losing = lost+lostAfter-lostBefore, losing+losingAfter-losingBefore
		}
	}
	return t
}

// loss returns the part of lost and losing that is due to the section whose cells
// start at first.
func (b *balancer) loss(first int) (lost, losing float64) {
	c, k := b.costs, b.costs.classes
	for m := range k {
		if pace := b.pace[first+m]; pace != 0 {
			var done, paces float64
			for n, sway := range c.sway[m*k:][:k] {
				done, paces = done+sway*b.done[first+n], paces+sway*b.pace[first+n]
			}
			pace *= c.cells[first+m].slope * c.worth[m]
			lost, losing = lost+pace*done, losing+pace*paces
		}
	}
	return lost, losing
}
