package main

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

// oneRoad is a study in which each class sends 100 vehicles along 10 km at 80 km/h.
func oneRoad(t *testing.T, classes map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	study, header, row := "[network]\nlinks = \"links.csv\"\n", "link_id,from_node,to_node,length_km,capacity_pcu", "road,a,b,10,1000000"
	for name, keys := range classes {
		study += fmt.Sprintf("[[class]]\nname = %q\ndemand = \"od.csv\"\nvalue_of_time = 20\n%s\n", name, keys)
		header, row = header+",speed_kmh_"+name, row+",80"
	}
	writeText(t, filepath.Join(dir, "links.csv"), header+"\n"+row+"\n")
	writeText(t, filepath.Join(dir, "od.csv"), "origin,destination,trips\na,b,100\n")
	writeText(t, filepath.Join(dir, "study.toml"), study)
	return dir
}

func TestVansCoachesAndElectricShares(t *testing.T) {
	const diesel = `category = "Light Commercial Vehicles", fuel = "Diesel", segment = "N1-III", euro_standard = "Euro 5", technology = "DPF"`
	dir := oneRoad(t, map[string]string{
		"van": "", "coach": "", "parcels": `vehicle = "van"`,
		"diesel":   "vehicle = \"van\"\nfleet = [{ " + diesel + ", share = 1 }]",
		"mixed":    "vehicle = \"van\"\nfleet = [{ " + diesel + `, share = 0.7 }, { fuel = "Battery electric", share = 0.3 }]`,
		"electric": `fleet = [{ fuel = "Battery electric", share = 1 }]`,
	})
	o := divert(t, "run", dir)
	link := readRows(t, dir, "out", "csv", "links_base.csv")[0]
	if link.number("flow_pcu") != 700 {
		t.Errorf("five light classes and a coach of 2 pcu load the road with %s pcu/h", link["flow_pcu"])
	}
	// A litre of diesel gives 2.65 kg of CO2, and each class drives 1000 km.
	for class, litres := range map[string][2]float64{"van": {6, 10}, "coach": {18, 30}} {
		if got := link.number("co2_g_"+class) / 2650 / 10; !(got > litres[0] && got < litres[1]) {
			t.Errorf("the default %s burns %.1f litres in 100 km", class, got)
		}
		if !strings.Contains(o.stderr, "the default fleet for a "+class) {
			t.Errorf("nothing says that %s has the default fleet:\n%s", class, o.stderr)
		}
	}
	for _, pollutant := range []string{"co2", "co", "hc", "nox", "pm"} {
		grams := func(class string) float64 { return link.number(pollutant + "_g_" + class) }
		if !(grams("diesel") > 0) || !near(grams("mixed")/grams("diesel"), 0.7, 1e-9) || grams("electric") != 0 || grams("parcels") != grams("van") {
			t.Errorf("%s is wrong in %v", pollutant, link)
		}
	}
}

func TestAnUnknownVehicleListsTheChoices(t *testing.T) {
	for keys, want := range map[string]string{
		`vehicle = "tram"`: "coach",
		`fleet = [{ category = "Buses", fuel = "Diesel", segment = "Coach", euro_standard = "Euro V", share = 1 }]`: "Coaches Standard <=18 t",
	} {
		if o := try(t, "run", oneRoad(t, map[string]string{"tours": keys})); o.status != 1 || !strings.Contains(o.stderr, want) {
			t.Errorf("%s: %+v", keys, o)
		}
	}
}
