package emit

import (
	"strings"
	"unicode"
)

// Table holds the flat-road emission curves of many kinds of vehicle. It is safe
// for concurrent use.
type Table struct {
	credit   string
	vehicles []*vehicle
}

// Credit names the source of the factors, for a report to quote.
func (t *Table) Credit() string { return t.credit }

// keyFields are the columns, and the keys of a fleet entry, that name a vehicle.
var keyFields = [...]string{"category", "fuel", "segment", "euro_standard", "technology"}

const fuelField, standardField = 1, 3

type vehicleKey [len(keyFields)]string

// vehicle is one kind of vehicle, with its rows for all loads and pollutants.
type vehicle struct {
	key  vehicleKey
	rows []factorRow
}

// factorRow is one curve of a vehicle. That of [CO2] gives energy, in MJ/km.
type factorRow struct {
	pollutant Pollutant
	mode      mode
	// load is a fraction of the payload, or [anyLoad].
	load  float64
	curve curve
	// place is where a user's file has the row, and fault is why it is unusable.
	place string
	fault error
}

const anyLoad = -1

// tableNames, indexed by pollutant, are the guidebook's names for the curves.
var tableNames = [len(Grams{})]string{"EC", "CO", "VOC", "NOx", "PM Exhaust"}

// mode is a kind of driving. Some vehicles have a curve for each, and no general one.
type mode uint8

const (
	anyMode mode = iota
	urbanPeak
	urbanOffPeak
	rural
	highway
)

var modeNames = [...]string{"", "Urban Peak", "Urban Off Peak", "Rural", "Highway"}

// speedBands lists, for urban, rural and highway speeds, the modes that can serve,
// best first.
var speedBands = [...][]mode{{anyMode, urbanPeak, urbanOffPeak}, {anyMode, rural}, {anyMode, highway}}

// speedBand returns a position in [speedBands]. A link whose free-flow speed is
// exactly on a limit belongs to the higher band however length over time rounds.
func speedBand(speedKmh float64) int {
	const ruralKmh, highwayKmh = 50, 90
	switch {
	case speedKmh < ruralKmh-roundingKmh:
		return 0
	case speedKmh < highwayKmh-roundingKmh:
		return 1
	}
	return 2
}

// builder gathers rows by vehicle, in the order in which they come.
type builder struct {
	vehicles []*vehicle
	byKey    map[vehicleKey]*vehicle
}

func (b *builder) vehicle(key vehicleKey) *vehicle {
	folded := key
	for i := range folded {
		folded[i] = fold(folded[i])
	}
	v := b.byKey[folded]
	if v == nil {
		if b.byKey == nil {
			b.byKey = map[vehicleKey]*vehicle{}
		}
		v = &vehicle{key: key}
		b.byKey[folded] = v
		b.vehicles = append(b.vehicles, v)
	}
	return v
}

// fold makes the spellings of a name equal. Case and spaces do not count, nor the
// kind of dash or decimal mark, so "Rigid 7,5 - 12 t" is "rigid 7.5–12t".
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r) || r == '_':
			return -1
		case r == ',':
			return '.'
		case unicode.Is(unicode.Pd, r):
			return '-'
		}
		return unicode.ToLower(r)
	}, strings.ReplaceAll(name, "≤", "<="))
}
