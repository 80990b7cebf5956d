// Package emit computes hot exhaust emissions per link by the COPERT method.
package emit

// Pollutant is a gas or particle that is reported.
type Pollutant uint8

// The pollutants. HC is the guidebook's VOC, and PM is exhaust particles only.
const (
	CO2 Pollutant = iota
	CO
	HC
	NOx
	PM
)

// Pollutants returns every pollutant, in the order of the outputs.
func Pollutants() []Pollutant { return []Pollutant{CO2, CO, HC, NOx, PM} }

// String returns the usual spelling, such as "NOx".
func (p Pollutant) String() string { return [...]string{"CO2", "CO", "HC", "NOx", "PM"}[p] }

// Key returns the spelling used in column names, such as "nox".
func (p Pollutant) Key() string { return [...]string{"co2", "co", "hc", "nox", "pm"}[p] }

// Grams is a mass of each pollutant, indexed by [Pollutant].
type Grams [PM + 1]float64

// Plus returns g + factor * other.
func (g Grams) Plus(other Grams, factor float64) Grams {
	for p := range g {
		g[p] += factor * other[p]
	}
	return g
}

// Result is what one class emits in an hour.
type Result struct {
	// ByLink is indexed by link.
	ByLink []Grams
	// VehicleKm counts roads only. ClampedVehicleKm is the part of it driven at a
	// speed outside the range of a curve that was used.
	VehicleKm, ClampedVehicleKm float64
}

// Total adds up the links.
func (r *Result) Total() Grams {
	var total Grams
	for _, g := range r.ByLink {
		total = total.Plus(g, 1)
	}
	return total
}
