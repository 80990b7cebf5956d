package emit

import (
	"math"
	"strings"
	"testing"

	"github.com/divert-gis/divert/graph"
)

func smallCar(fuel, standard, technology string, share float64) FleetEntry {
	return FleetEntry{Category: "Passenger Cars", Fuel: fuel, Segment: "Small", EuroStandard: standard, Technology: technology, Share: share}
}

func articulated(load *float64) FleetEntry {
	return FleetEntry{Category: "Heavy Duty Trucks", Fuel: "Diesel", Segment: "Articulated 34 - 40 t", EuroStandard: "Euro V", Technology: "EGR", Load: load, Share: 1}
}

func perKm(t *testing.T, speedKmh float64, entries ...FleetEntry) Grams {
	t.Helper()
	f, err := Builtin().Fleet(entries)
	if err != nil {
		t.Fatal(err)
	}
	grams, _ := f.PerKm(speedKmh)
	return grams
}

func TestEmit(t *testing.T) {
	table, _, err := ReadTable("testdata/factors.csv")
	if err != nil {
		t.Fatal(err)
	}
	diesel := sampleEntry
	diesel.Share = 0.75
	f := must(table.Fleet([]FleetEntry{diesel, {Fuel: BatteryElectric, Share: 0.25}}))
	net := &graph.Network{Links: []graph.Link{{LengthKm: 2}, {LengthKm: 1}, {LengthKm: 4}, {LengthKm: 3, Kind: graph.Connector}, {LengthKm: 5}, {}}}
	// The speeds are 20 km/h, 2 km/h and unbounded. The last two links are banned, and of no length.
	result := f.Emit(net, []float64{100, 40, 10, 100, 0, 100}, []float64{0.1, 0.5, 0, 0.1, 0, 0})

	wantNOx := []float64{150 * 1.5, 30 * 0.75, 30 * 7.5, 0, 0, 0}
	for link, want := range wantNOx {
		if got := result.ByLink[link][NOx]; !(math.Abs(got-want) < 1e-9) {
			t.Errorf("link %d emits %v g of NOx, want %v", link, got, want)
		}
	}
	if result.VehicleKm != 280 || result.ClampedVehicleKm != 60 || math.Abs(result.Total()[CO2]-210*316.9) > 1e-6 {
		t.Errorf("%v of %v vehicle-km were clamped, and the total is %v", result.ClampedVehicleKm, result.VehicleKm, result.Total())
	}
}

func TestAPoleIsBridged(t *testing.T) {
	truck := articulated(new(0.5))
	slower, faster := perKm(t, 6, truck)[CO], perKm(t, 8.5, truck)[CO]
	f := must(Builtin().Fleet([]FleetEntry{truck}))
	for speedKmh := 7.2; speedKmh < 7.35; speedKmh += 0.00005 {
		if got, _ := f.PerKm(speedKmh); !(got[CO] < slower && got[CO] > faster) {
			t.Fatalf("CO is %v g/km at %v km/h, outside its neighbours %v and %v", got[CO], speedKmh, slower, faster)
		}
	}
}

func TestFuels(t *testing.T) {
	petrol := perKm(t, 60, smallCar("Petrol PHEV ~ Petrol", "Euro 6 d", "PFI", 1))
	mixed := perKm(t, 60, smallCar("Petrol PHEV ~ Petrol", "Euro 6 d", "PFI", 0.4), smallCar("Petrol PHEV ~ Electricity", "Euro 6 d", "PFI", 0.6))
	if petrol[CO2] == 0 || !near(mixed, Grams{}.Plus(petrol, 0.4)) {
		t.Errorf("a plug-in hybrid emits %v on petrol, and %v with 60%% electricity", petrol, mixed)
	}

	lpg := smallCar("LPG Bifuel ~ LPG", "Euro 5", "", 1)
	lpg.CO2KgPerKg, lpg.EnergyMJPerKg = 3, 50
	energy := must(must(Builtin().find(lpg.key())).curve(CO2, anyLoad, speedBands[1])).at(60)
	if got := perKm(t, 60, lpg)[CO2]; math.Abs(got-60*energy) > 1e-9 {
		t.Errorf("LPG at 60 g/MJ gives %v g for %v MJ", got, energy)
	}
}

func TestEveryBuiltinVehicleMakesAFleet(t *testing.T) {
	warnings := 0
	for _, v := range Builtin().vehicles {
		entry := FleetEntry{Category: v.key[0], Fuel: v.key[1], Segment: v.key[2], EuroStandard: v.key[3], Technology: v.key[4], Share: 1}
		if v.rows[len(v.rows)-1].load != anyLoad {
			entry.Load = new(1.0)
		}
		if name := burnt(entry.Fuel); name == "lpg" || name == "biodiesel" {
			entry.CO2KgPerKg, entry.EnergyMJPerKg = 3, 40
		}
		f, err := Builtin().Fleet([]FleetEntry{entry})
		if err != nil {
			t.Fatal(err)
		}
		warnings += len(f.Report().Warnings)
	}
	if warnings != 1 {
		t.Errorf("got %d warnings, want the one for petrol trucks, which have no PM row", warnings)
	}
}

// The ranges are those of real fuel use: 4 to 9 litres of fuel per 100 km for a
// car, 7 to 12 for a van, and 20 to 35 for a truck or coach.
func TestDefaultFleetsBurnAPlausibleAmount(t *testing.T) {
	const gramsPerKmPerLitre = 25
	for vehicle, litres := range map[graph.Vehicle][2]float64{graph.Car: {4, 9}, graph.Van: {7, 12}, graph.Truck: {20, 35}, graph.Coach: {20, 35}} {
		if got := perKm(t, 80, DefaultFleet(vehicle)...)[CO2] / gramsPerKmPerLitre; got < litres[0] || got > litres[1] {
			t.Errorf("a %s burns %.1f litres per 100 km", vehicle, got)
		}
	}
}

func TestRoundedSharesAreScaled(t *testing.T) {
	third := smallCar("Diesel", "Euro 4", "", 0.333)
	if got, want := perKm(t, 60, third, third, third), perKm(t, 60, smallCar("Diesel", "Euro 4", "DPF", 1)); !near(got, want) {
		t.Errorf("three thirds emit %v, want %v", got, want)
	}
}

func TestFaultyEntriesListTheChoices(t *testing.T) {
	loadedCar, heavyFuel := smallCar("Petrol", "Euro 5", "PFI", 1), smallCar("Petrol", "Euro 5", "PFI", 1)
	loadedCar.Load, heavyFuel.CO2KgPerKg = new(0.5), 3169
	for want, entry := range map[string]FleetEntry{
		`fleet entry 1: technology is needed for Passenger Cars, Petrol, Small, Euro 5; choose from "GDI", "PFI"`: smallCar("Petrol", "Euro 5", "", 1),
		`no euro_standard "Euro 6" for Passenger Cars, Diesel, Small; choose from "Conventional", "Euro 1"`:       smallCar("Diesel", "Euro 6", "", 1),
		`no technology "PFI" for Passenger Cars, Petrol, Small, Euro 1; leave it out`:                             smallCar("Petrol", "Euro 1", "PFI", 1),
		`"Battery electric"`: smallCar("Hydrogen", "Euro 5", "", 1),
		`no built-in CO2 factor for the fuel "LPG Bifuel ~ LPG"`: smallCar("LPG Bifuel ~ LPG", "Euro 5", "", 1),
		`the shares add up to 0.9`:                               smallCar("Petrol", "Euro 5", "PFI", 0.9),
		`share 100 is not between`:                               smallCar("Petrol", "Euro 5", "PFI", 100),
		`share NaN is not between`:                               smallCar("Petrol", "Euro 5", "PFI", math.NaN()),
		`Euro V, EGR; choose from 0, 0.5, 1`:                     articulated(nil),
		`no load 0.7`:                                            articulated(new(0.7)),
		`Euro 5, PFI; leave it out`:                              loadedCar,
		`co2_kg_per_kg 3169 is not between`:                      heavyFuel,
	} {
		if _, err := Builtin().Fleet([]FleetEntry{entry}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v, want %s", entry, err, want)
		}
	}
}
