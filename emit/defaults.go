package emit

import "github.com/divert-gis/divert/graph"

// DefaultFleet returns the fleet of a class that names none. The mixes are
// illustrative of Europe in the early 2020s: they come from no register.
func DefaultFleet(vehicle graph.Vehicle) []FleetEntry {
	light := func(share float64, category, fuel, segment, standard, technology string) FleetEntry {
		return FleetEntry{Category: category, Fuel: fuel, Segment: segment, EuroStandard: standard, Technology: technology, Share: share}
	}
	heavy := func(share float64, category, segment, standard, technology string) FleetEntry {
		entry := light(share, category, "Diesel", segment, standard, technology)
		entry.Load = new(0.5)
		return entry
	}
	switch vehicle {
	case graph.Van:
		const vans = "Light Commercial Vehicles"
		return []FleetEntry{
			light(0.15, vans, "Diesel", "N1-III", "Euro 4", "DPF"),
			light(0.25, vans, "Diesel", "N1-III", "Euro 5", "DPF"),
			light(0.35, vans, "Diesel", "N1-III", "Euro 6 d-temp", "DPF+SCR"),
			light(0.25, vans, "Diesel", "N1-II", "Euro 6 d", "DPF+SCR"),
		}
	case graph.Truck:
		const trucks = "Heavy Duty Trucks"
		return []FleetEntry{
			heavy(0.10, trucks, "Rigid 14 - 20 t", "Euro V", "SCR"),
			heavy(0.20, trucks, "Rigid 14 - 20 t", "Euro VI A/B/C", "DPF+SCR"),
			heavy(0.15, trucks, "Articulated 34 - 40 t", "Euro V", "SCR"),
			heavy(0.25, trucks, "Articulated 34 - 40 t", "Euro VI A/B/C", "DPF+SCR"),
			heavy(0.30, trucks, "Articulated 34 - 40 t", "Euro VI D/E", "DPF+SCR"),
		}
	case graph.Coach:
		const buses, coaches = "Buses", "Coaches Standard <=18 t"
		return []FleetEntry{
			heavy(0.30, buses, coaches, "Euro V", "SCR"),
			heavy(0.35, buses, coaches, "Euro VI A/B/C", "DPF+SCR"),
			heavy(0.35, buses, coaches, "Euro VI D/E", "DPF+SCR"),
		}
	}
	const cars = "Passenger Cars"
	return []FleetEntry{
		light(0.10, cars, "Petrol", "Small", "Euro 4", "PFI"),
		light(0.10, cars, "Petrol", "Small", "Euro 5", "PFI"),
		light(0.15, cars, "Petrol", "Medium", "Euro 6 a/b/c", "GDI"),
		light(0.20, cars, "Petrol", "Medium", "Euro 6 d", "GDI+GPF"),
		light(0.10, cars, "Diesel", "Medium", "Euro 4", "DPF"),
		light(0.15, cars, "Diesel", "Medium", "Euro 5", "DPF"),
		light(0.15, cars, "Diesel", "Medium", "Euro 6 d-temp", "DPF+SCR"),
		{Fuel: BatteryElectric, Share: 0.05},
	}
}
