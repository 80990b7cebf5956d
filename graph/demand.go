package graph

// Trips is the demand of one class from one zone to another.
type Trips struct {
	Origin, Destination ZoneIndex
	// FlowVeh is in vehicles per hour.
	FlowVeh float64
}

// Demand lists one class's trips by origin, then destination, each pair once.
type Demand []Trips

// TotalVeh returns the vehicles per hour of all pairs, intrazonal ones included.
func (d Demand) TotalVeh() float64 {
	total := 0.0
	for _, t := range d {
		total += t.FlowVeh
	}
	return total
}

// Scaled returns a copy with every pair multiplied by factor.
func (d Demand) Scaled(factor float64) Demand {
	scaled := make(Demand, len(d))
	for i, t := range d {
		t.FlowVeh *= factor
		scaled[i] = t
	}
	return scaled
}
