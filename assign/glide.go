package assign

import "math"

// glider moves all of an origin's routes towards target flows together. It works
// on the origin's tree, so its cost does not grow with the length of the routes.
type glider struct {
	// change is indexed by route: the flow that would bring it to its target.
	change []float64
	// stepChange is indexed by step, and sectionChange by section. The second is
	// all zero between uses.
	stepChange, sectionChange []float64
	touched                   []touch
}

// touch is a section that a glide changes, as it was before.
type touch struct {
	first                 int32
	change, flowVeh, cost float64
}

// priceRoutes sets stepCost from the present costs of the sections, which may
// have moved since the last survey.
func (w *worker) priceRoutes(o *origin) {
	c, section := w.solver.costs, w.solver.net.Section
	stepCost, cells := resize(&w.stepCost, len(o.steps)), c.cells[o.class:]
	stepCost[0] = 0
	for at := 1; at < len(o.steps); at++ {
		s := o.steps[at]
		stepCost[at] = stepCost[s.parent] + cells[int(section[s.label])*c.classes].cost
	}
}

// cheapest returns the least stepCost of a pair's routes, or +Inf if it has none.
func (w *worker) cheapest(o *origin, p *pair) float64 {
	least := math.Inf(1)
	for _, r := range o.routesOf(p) {
		least = min(least, w.stepCost[r.leaf])
	}
	return least
}

// glide adds a share t of each change to its route. The rate at which that pays,
// if costs stood still, is pull(t): about stiffness*(1-t). It picks the t at
// which the congestion that the changes cause cancels the pull, and returns it.
func (w *worker) glide(o *origin, stiffness float64, pull func(t float64) float64) float64 {
	const tries, tolerance = 12, 0.3
	// The search is in the odds t/(1-t), in which a linear problem takes one step.
	odds := stiffness / w.touch(o)
	low, high, t := 0.0, math.Inf(1), 0.0
	for range tries {
		if odds = min(odds, 1/roundingShare); !(odds > 0) {
			break
		}
		t = odds / (1 + odds)
		resistance := w.move(o.class, t)
		if resistance <= tolerance*tolerance*stiffness*(1-t) && t > 1-tolerance || resistance <= stiffness*roundingShare {
			break
		}
		ratio := pull(t) / resistance
		if ratio > 1 {
			low = odds
		} else {
			high = odds
		}
		if math.Abs(ratio-1) < tolerance || high < low*(1+tolerance) {
			break
		}
		if odds *= max(ratio, 1e-3); low > 0 && !math.IsInf(high, 1) {
			odds = math.Sqrt(low * high)
		}
	}
	for r, change := range w.change {
		o.routes[r].flowVeh = max(o.routes[r].flowVeh+t*change, 0)
	}
	return t
}

// touch lists the sections that the changes reach, and returns their resistance
// to the whole change, on the costs' tangents.
func (w *worker) touch(o *origin) (resistance float64) {
	c, section := w.solver.costs, w.solver.net.Section
	stepChange := resize(&w.stepChange, len(o.steps))
	clear(stepChange)
	for r, change := range w.change {
		stepChange[o.routes[r].leaf] += change
	}
	if w.sectionChange == nil {
		w.sectionChange = make([]float64, w.solver.net.Sections.Len())
	}
	for at := len(o.steps) - 1; at > 0; at-- {
		s := o.steps[at]
		stepChange[s.parent] += stepChange[at]
		w.sectionChange[section[s.label]] += stepChange[at]
	}
	w.touched = w.touched[:0]
	for i, change := range w.sectionChange {
		if change != 0 {
			own := &c.cells[i*c.classes+o.class]
			w.sectionChange[i] = 0
			w.touched = append(w.touched, touch{int32(i * c.classes), change, own.flowVeh, own.cost})
			resistance += own.slope * change * change
		}
	}
	return resistance
}

// move puts a share t of the changes on the sections, and returns the rate at
// which the rise in costs works against more.
func (w *worker) move(class int, t float64) (resistance float64) {
	c := w.solver.costs
	for _, was := range w.touched {
		own := &c.cells[int(was.first)+class]
		own.flowVeh = was.flowVeh + t*was.change
		c.update(int(was.first))
		resistance += (own.cost - was.cost) * was.change
	}
	return resistance
}
