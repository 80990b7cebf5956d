package emit

import (
	_ "embed"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// factors/README.md describes these files.
var (
	//go:embed factors/curves.csv
	curvesCSV string
	//go:embed factors/vehicles.csv
	vehiclesCSV string
)

const builtinCredit = "European Environment Agency, EMEP/EEA air pollutant emission inventory guidebook 2019, " +
	"chapter 1.A.3.b.i-iv, Appendix 4 (September 2020 update)"

// Builtin returns the flat-road hot emission factors for cars, vans, trucks and
// buses from the 2019 edition of the EMEP/EEA guidebook. They are parsed on the
// first call.
func Builtin() *Table { return builtin() }

var builtin = sync.OnceValue(func() *Table {
	var curves []curve
	for _, record := range must(csv.NewReader(strings.NewReader(curvesCSV)).ReadAll())[1:] {
		var c curve
		for i, field := range c.coefficients() {
			*field = must(strconv.ParseFloat(record[1+i], 64))
		}
		curves = append(curves, c)
	}
	var b builder
	for _, record := range must(csv.NewReader(strings.NewReader(vehiclesCSV)).ReadAll())[1:] {
		v, rest := b.vehicle(vehicleKey(record)), record[len(keyFields):]
		row := factorRow{load: anyLoad, mode: mode(slices.Index(modeNames[:], rest[1]))}
		if rest[0] != "" {
			row.load = must(strconv.ParseFloat(rest[0], 64))
		}
		for pollutant, number := range rest[2:] {
			if number != "" {
				row.pollutant, row.curve = Pollutant(pollutant), curves[must(strconv.Atoi(number))-1]
				v.rows = append(v.rows, row)
			}
		}
	}
	return &Table{credit: builtinCredit, vehicles: b.vehicles}
})

func must[T any](value T, err error) T {
	if err != nil {
		panic(fmt.Sprintf("emit: the embedded factors are damaged: %v", err))
	}
	return value
}
