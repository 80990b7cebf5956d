package emit

import "math"

// curve is the guidebook's factor as a function of speed v:
//
//	(alpha v² + beta v + gamma + delta / v) / (epsilon v² + zeta v + eta) × (1 − reduction)
type curve struct {
	minKmh, maxKmh            float64
	alpha, beta, gamma, delta float64
	epsilon, zeta, eta        float64
	// reduction is a fraction, and may be negative.
	reduction float64
}

// coefficients lists the fields in the order of [curveColumns].
func (c *curve) coefficients() []*float64 {
	return []*float64{&c.minKmh, &c.maxKmh, &c.alpha, &c.beta, &c.gamma, &c.delta, &c.epsilon, &c.zeta, &c.eta, &c.reduction}
}

func (c *curve) numerator(v float64) float64 {
	return (c.alpha*v*v + c.beta*v + c.gamma + c.delta/v) * (1 - c.reduction)
}

// published is the formula as it stands.
func (c *curve) published(v float64) float64 {
	return c.numerator(v) / (c.epsilon*v*v + c.zeta*v + c.eta)
}

// roots returns the speeds at which the denominator is zero.
func (c *curve) roots() []float64 {
	discriminant := c.zeta*c.zeta - 4*c.epsilon*c.eta
	if discriminant < 0 {
		return nil
	}
	// This form keeps its precision when epsilon is next to zero, as it often is.
	q := -(c.zeta + math.Copysign(math.Sqrt(discriminant), c.zeta)) / 2
	var roots []float64
	if q != 0 {
		roots = append(roots, c.eta/q)
	}
	if c.epsilon != 0 {
		roots = append(roots, q/c.epsilon)
	}
	return roots
}

// bridgeKmh is how far to each side of a pole the curve is mended.
const bridgeKmh = 1

// pole is a speed near which a curve behaves as residue / (v − speedKmh). Poles
// are accidents of curve fitting: the numerator has a zero right beside each.
type pole struct{ speedKmh, residue float64 }

// mendedCurve is a curve that can be evaluated at any speed.
type mendedCurve struct {
	curve
	// poles has those within the curve's range.
	poles []pole
}

// mend finds a curve's poles. It fails if the denominator is zero everywhere or
// has a double root in range, which no line can bridge.
func mend(c curve) (mendedCurve, bool) {
	m := mendedCurve{curve: c}
	roots := c.roots()
	for _, v := range roots {
		if v < c.minKmh || v > c.maxKmh {
			continue
		}
		if len(roots) == 2 && math.Abs(roots[0]-roots[1]) < bridgeKmh {
			return m, false
		}
		m.poles = append(m.poles, pole{v, c.numerator(v) / (2*c.epsilon*v + c.zeta)})
	}
	sum := m.at(c.minKmh) + m.at(c.maxKmh)
	return m, !math.IsNaN(sum) && !math.IsInf(sum, 0)
}

// at returns the factor at a speed, which it holds within the curve's range. Near
// a pole, the term that runs off to infinity is interpolated linearly between its
// values [bridgeKmh] to each side. No factor is below zero.
func (c *mendedCurve) at(speedKmh float64) float64 {
	// Nearer to a pole than this, the subtraction below would lose its digits.
	const nearestKmh = 1e-4
	v := min(max(speedKmh, c.minKmh), c.maxKmh)
	for _, p := range c.poles {
		if d := v - p.speedKmh; math.Abs(d) < nearestKmh {
			v = p.speedKmh + math.Copysign(nearestKmh, d)
		}
	}
	factor := c.published(v)
	for _, p := range c.poles {
		if d := v - p.speedKmh; math.Abs(d) < bridgeKmh {
			factor += p.residue * (d/(bridgeKmh*bridgeKmh) - 1/d)
		}
	}
	return max(factor, 0)
}

// roundingKmh allows for the rounding of a length divided by a time.
const roundingKmh = 1e-6

// covers reports whether a speed is in the curve's range.
func (c *curve) covers(speedKmh float64) bool {
	return speedKmh >= c.minKmh-roundingKmh && speedKmh <= c.maxKmh+roundingKmh
}
