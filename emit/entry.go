package emit

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/divert-gis/divert/internal/problem"
)

// FleetEntry is one kind of vehicle in a class, named as the table names it. Case
// and spaces do not count.
type FleetEntry struct {
	Category, Fuel, Segment, EuroStandard string
	// Technology and Load, a fraction of the payload, are needed only where the
	// table has several.
	Technology string
	Load       *float64
	// Share is the entry's part of the class's vehicle-km, from 0 to 1.
	Share float64
	// CO2KgPerKg and EnergyMJPerKg describe the fuel. Zero takes the guidebook's
	// value for petrol, diesel or CNG. Other fuels, such as LPG, need both.
	CO2KgPerKg, EnergyMJPerKg float64
}

// String gives the share and the vehicle, as in "40% Passenger Cars, Petrol,
// Small, Euro 5, PFI".
func (e FleetEntry) String() string {
	parts := []string{e.key().String()}
	if e.Load != nil {
		parts = append(parts, fmt.Sprintf("load %v", *e.Load))
	}
	if e.CO2KgPerKg != 0 {
		parts = append(parts, fmt.Sprintf("%v kg CO2/kg", e.CO2KgPerKg))
	}
	if e.EnergyMJPerKg != 0 {
		parts = append(parts, fmt.Sprintf("%v MJ/kg", e.EnergyMJPerKg))
	}
	return fmt.Sprintf("%.4g%% %s", 100*e.Share, strings.Join(parts, ", "))
}

func (e FleetEntry) key() vehicleKey {
	return vehicleKey{e.Category, e.Fuel, e.Segment, e.EuroStandard, e.Technology}
}

func (k vehicleKey) String() string { return joinNames(k[:]) }

func joinNames(names []string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(names), func(s string) bool { return s == "" }), ", ")
}

// find narrows the table one field at a time, so that an error can list the
// choices that the earlier fields leave.
func (t *Table) find(key vehicleKey) (*vehicle, error) {
	left := t.vehicles
	for field, value := range key {
		var choices []string
		var matching []*vehicle
		for _, v := range left {
			if !slices.Contains(choices, v.key[field]) && len(choices) < maxChoices {
				choices = append(choices, v.key[field])
			}
			if fold(v.key[field]) == fold(value) {
				matching = append(matching, v)
			}
		}
		switch {
		case matching != nil:
			left = matching
		case value != "" || len(choices) != 1:
			return nil, noMatch(keyFields[field], value, joinNames(key[:field]), choices)
		}
	}
	return left[0], nil
}

// findRenamed is [Table.find], but falls back on the name that later editions of
// the guidebook give to Euro 6 d. A default fleet then works with them too.
func (t *Table) findRenamed(key vehicleKey) (v *vehicle, renamed bool, err error) {
	if v, err = t.find(key); err == nil || fold(key[standardField]) != fold("Euro 6 d") {
		return v, false, err
	}
	key[standardField] = "Euro 6 d/e"
	if later, laterErr := t.find(key); laterErr == nil {
		return later, true, nil
	}
	return nil, false, err
}

// maxChoices bounds the list in an error. The guidebook's longest is a third of it.
const maxChoices = 60

func noMatch(field, value, within string, choices []string) error {
	if within != "" {
		within = " for " + within
	}
	quoted := make([]string, len(choices))
	for i, choice := range choices {
		quoted[i] = strconv.Quote(choice)
	}
	remedy := "choose from " + strings.Join(quoted, ", ")
	switch {
	case value == "":
		return problem.New("", "", fmt.Sprintf("%s is needed%s", field, within), remedy)
	case slices.Equal(choices, []string{""}):
		remedy = "leave it out"
	case field == keyFields[fuelField]:
		remedy += ", " + strconv.Quote(BatteryElectric)
	}
	return problem.New("", "", fmt.Sprintf("the factors have no %s %q%s", field, value, within), remedy)
}

// pickLoad returns the load whose rows an entry uses.
func (v *vehicle) pickLoad(want *float64) (float64, error) {
	var loads []float64
	for _, row := range v.rows {
		if row.load != anyLoad && !slices.Contains(loads, row.load) {
			loads = append(loads, row.load)
		}
	}
	slices.Sort(loads)
	remedy := "choose from " + strings.ReplaceAll(strings.Trim(fmt.Sprint(loads), "[]"), " ", ", ")
	switch {
	case want == nil && len(loads) == 0:
		return anyLoad, nil
	case want == nil && len(loads) == 1:
		return loads[0], nil
	case want == nil:
		return 0, problem.New("", "", "load is needed for "+v.key.String(), remedy)
	case slices.Contains(loads, *want):
		return *want, nil
	case len(loads) == 0:
		remedy = "leave it out"
	}
	return 0, problem.New("", "", fmt.Sprintf("the factors have no load %v for %s", *want, v.key), remedy)
}

// curve returns the vehicle's curve for the first of the modes that has one, or
// nil. A row for the very load beats one for any load.
func (v *vehicle) curve(pollutant Pollutant, load float64, modes []mode) (*mendedCurve, error) {
	for _, m := range modes {
		for _, l := range []float64{load, anyLoad} {
			if c, err := v.onlyCurve(pollutant, l, m); c != nil || err != nil {
				return c, err
			}
		}
	}
	return nil, nil
}

func (v *vehicle) onlyCurve(pollutant Pollutant, load float64, m mode) (*mendedCurve, error) {
	var found *factorRow
	for i := range v.rows {
		row := &v.rows[i]
		switch {
		case row.pollutant != pollutant || row.load != load || row.mode != m:
		case row.fault != nil:
			return nil, row.fault
		case found == nil:
			found = row
		case found.curve != row.curve:
			return nil, problem.New("", "", fmt.Sprintf("%s and %s give different %s curves for %s", found.place, row.place, tableNames[pollutant], v.key), "remove one")
		}
	}
	if found == nil {
		return nil, nil
	}
	mended, ok := mend(found.curve)
	if !ok {
		return nil, problem.New("", found.place, fmt.Sprintf("the %s curve has no finite value over part of its speed range", tableNames[pollutant]),
			"check epsilon, zeta and eta; a constant factor has gamma set to it and eta set to 1")
	}
	return &mended, nil
}
