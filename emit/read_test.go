package emit

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

// The curves in testdata/factors.csv are made up, so that they are easy to work out.
var (
	sample      = string(must(os.ReadFile("testdata/factors.csv")))
	sampleEntry = FleetEntry{Category: "test", Fuel: "DIESEL", Segment: "rigid 7.5t", EuroStandard: "Stage 1", Share: 1}
)

func fleetOfFile(path string) (*Fleet, error) {
	table, _, err := ReadTable(path)
	if err != nil {
		return nil, err
	}
	return table.Fleet([]FleetEntry{sampleEntry})
}

func fleetOfText(tb testing.TB, text string) (*Fleet, error) {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "factors.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		tb.Fatal(err)
	}
	return fleetOfFile(path)
}

func near(a, b Grams) bool {
	for p := range a {
		if !(math.Abs(a[p]-b[p]) <= 1e-12*b[p]) {
			return false
		}
	}
	return true
}

func checkSample(t *testing.T, f *Fleet, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	// The vehicle burns 0.1 kg of diesel a km at any speed.
	for speedKmh, want := range map[float64]Grams{
		2:   {316.9, 1.5 * 7.3 / 0.8, 0.5, 0.75, 0.04},
		20:  {316.9, 1.5 * 5.8 / 1.9, 0.4, 1.5, 0.04},
		50:  {316.9, 1.5 * 7.3 / 7.6, 0.1, 3.75, 0.02},
		130: {316.9, 1.5 * 15.4 / 25.1, 0, 7.5, 0.01},
	} {
		if got, _ := f.PerKm(speedKmh); !near(got, want) {
			t.Errorf("at %v km/h: got %v, want %v", speedKmh, got, want)
		}
	}
}

func TestReadTable(t *testing.T) {
	percentages := strings.NewReplacer(",0,0.5,", ",0%,50%,", ",0.02,0.5,", ",2%,50%,", ",0.25\n", ",25.00%\n", ",-0.5\n", ",-50%\n")
	for _, text := range []string{sample, percentages.Replace(sample), sample + strings.Split(sample, "\n")[1]} {
		f, err := fleetOfText(t, text)
		checkSample(t, f, err)
	}
}

func TestReadTableInTheWorkbookLayout(t *testing.T) {
	const sheet = "HOT_EMISSIONS_PARAMETERS"
	book := excelize.NewFile()
	must(book.NewSheet(sheet))
	setRow := func(sheet string, row int, cells ...any) {
		if err := book.SetSheetRow(sheet, "A"+strconv.Itoa(row), &cells); err != nil {
			t.Fatal(err)
		}
	}
	setRow("Sheet1", 1, "Category", "Fuel", "Segment", "Euro Standard", "Pollutant", "Month", "A", "B", "C")
	setRow(sheet, 1, "Category", "Fuel", "Segment", "Euro Standard", "Technology", "Pollutant", "Mode", "Road Slope", "Load",
		"Min Speed [km/h]", "Max Speed [km/h]", "Alpha", "Beta", "Gamma", "Delta", "Epsilon", "Zita", "Hta",
		"Reduction Factor [%]", "Bio Reduction Factor [%]", 80, "EF [g/km] or ECF [MJ/km]")
	for i, record := range must(csv.NewReader(strings.NewReader(sample)).ReadAll())[1:] {
		var cells []any
		for _, text := range record {
			if number, err := strconv.ParseFloat(text, 64); err == nil {
				cells = append(cells, number)
			} else {
				cells = append(cells, text)
			}
		}
		setRow(sheet, i+2, append(cells, 0.9, 80, "#DIV/0!")...)
	}
	const wholePercent = 9
	if err := book.SetColStyle(sheet, "H:S", must(book.NewStyle(&excelize.Style{NumFmt: wholePercent}))); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "appendix4.xlsx")
	if err := book.SaveAs(path); err != nil {
		t.Fatal(err)
	}
	f, err := fleetOfFile(path)
	checkSample(t, f, err)
}

func TestFaultyFactors(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{",0.25\n", ",25\n", "row 6, column reduction_factor: 25 would make emissions negative"},
		{"4.2695", "", "row 2, column gamma: is blank"},
		{"4.2695", "NaN", "not a finite number"},
		{"4.2695,0,0,0,1", "4.2695,0,0,0,0", "row 2: the EC curve has no finite value"},
		{"4.2695,0,0,0,1", "4.2695,0,1,-40,400", "row 2: the EC curve has no finite value"},
		{"EC,,0,0.5,10", "EC,,0,0.5,110", "110 to 100 km/h is no range"},
		{"EC,,0,0.5", "EC,,0,50", "row 2, column load: 50 is not between 0 and 1"},
		{",EC,", ",CO2,", "have no EC row"},
		{"Rural", "Offroad", `"Offroad" is unknown`},
		{"PM Exhaust,Rural", "PN,Rural", "covers Rural driving"},
		{"NH3", "NOx", "row 7 give different NOx curves"},
		{"zeta", "z", `has no column "zeta"`},
	} {
		if _, err := fleetOfText(t, strings.Replace(sample, c.old, c.new, 1)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q for %q gave %v, want %q", c.new, c.old, err, c.want)
		}
	}
}

func TestPollutantsAreKnownHoweverTheyAreTyped(t *testing.T) {
	f, err := fleetOfText(t, strings.NewReplacer(",EC,", ",ＥＣ.,", ",NOx,", ",NOₓ,", "PM Exhaust", "PM (exhaust)").Replace(sample))
	checkSample(t, f, err)
}

func TestAFaultyRowThatNoFleetNeedsIsNoError(t *testing.T) {
	f, err := fleetOfText(t, sample+"Other,Diesel,Big,Stage 1,,CO,,,,10,100,#REF!,0,1,0,0,0,1,0\n")
	checkSample(t, f, err)
}

func FuzzReadTable(f *testing.F) {
	f.Add(sample, 35.0)
	f.Fuzz(func(t *testing.T, text string, speedKmh float64) {
		fleet, err := fleetOfText(t, text)
		if err != nil || !(speedKmh > 0) {
			return
		}
		grams, _ := fleet.PerKm(speedKmh)
		for _, g := range grams {
			if !(g >= 0) || math.IsInf(g, 0) {
				t.Errorf("at %v km/h the factors are %v", speedKmh, grams)
			}
		}
	})
}

func TestALaterEditionsNameForEuro6dIsFound(t *testing.T) {
	path := filepath.Join(t.TempDir(), "factors.csv")
	if err := os.WriteFile(path, []byte(strings.ReplaceAll(sample, "Stage 1", "Euro 6 d/e")), 0o600); err != nil {
		t.Fatal(err)
	}
	factors, _, err := ReadTable(path)
	if err != nil {
		t.Fatal(err)
	}
	f, err := factors.Fleet([]FleetEntry{{EuroStandard: "Euro 6 d", Share: 1}})
	checkSample(t, f, err)
	if notes := f.Report().Notes; len(notes) != 1 || !strings.Contains(notes[0], "Euro 6 d/e is used") {
		t.Errorf("the notes are %q", notes)
	}
}
