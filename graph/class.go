package graph

// Vehicle selects the access rules, speeds and default fleet of a class.
type Vehicle string

// The kinds of vehicle.
const (
	Car   Vehicle = "car"
	Van   Vehicle = "van"
	Truck Vehicle = "truck"
	Coach Vehicle = "coach"
)

// Class is a group of vehicles that see the same costs. Start from [NewClass].
type Class struct {
	Name    string
	Vehicle Vehicle
	// PCE is the number of passenger car units in one vehicle.
	PCE float64
	// Equivalents, indexed by class, is how many of this class's vehicles one
	// vehicle of each class counts for. Nil means the ratio of their PCEs.
	Equivalents []float64
	// ValueOfTime is money per vehicle-hour.
	ValueOfTime float64
	// CostPerKm is money per vehicle-km, tolls apart.
	CostPerKm float64
	// Alpha and Beta are the parameters of the BPR curve.
	Alpha, Beta float64
	// WeightT and HeightM are held against the limits on links.
	WeightT, HeightM float64
	// Elasticity is that of trips to their cost: zero or negative.
	Elasticity float64
	// Dispersion is the logit parameter of stochastic route choice, per minute
	// of generalised time. Zero means the solver's default.
	Dispersion float64
}

// NewClass returns a class with the usual size of its vehicle, the BPR
// parameters 0.15 and 4, and a value of time of 1.
func NewClass(name string, vehicle Vehicle) Class {
	c := Class{Name: name, Vehicle: vehicle, ValueOfTime: 1, Alpha: 0.15, Beta: 4}
	switch vehicle {
	case Truck:
		c.PCE, c.WeightT, c.HeightM = 2, 40, 4
	case Coach:
		c.PCE, c.WeightT, c.HeightM = 2, 18, 3.8
	case Van:
		c.PCE, c.WeightT, c.HeightM = 1, 3.5, 2.6
	default:
		c.PCE, c.WeightT, c.HeightM = 1, 1.5, 1.6
	}
	return c
}
