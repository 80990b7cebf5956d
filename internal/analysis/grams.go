package analysis

import (
	"encoding/json"

	"github.com/divert-gis/divert/emit"
)

// Grams is a mass of each pollutant, indexed by [emit.Pollutant]. In JSON it is
// an object with the keys co2, co, hc, nox and pm.
type Grams emit.Grams

func (g Grams) plus(other Grams, factor float64) Grams {
	return Grams(emit.Grams(g).Plus(emit.Grams(other), factor))
}

// MarshalJSON writes the masses by pollutant.
func (g Grams) MarshalJSON() ([]byte, error) {
	byKey := map[string]float64{}
	for _, p := range emit.Pollutants() {
		byKey[p.Key()] = g[p]
	}
	return json.Marshal(byKey)
}

// UnmarshalJSON reads what MarshalJSON writes.
func (g *Grams) UnmarshalJSON(data []byte) error {
	var byKey map[string]float64
	if err := json.Unmarshal(data, &byKey); err != nil {
		return err
	}
	for _, p := range emit.Pollutants() {
		g[p] = byKey[p.Key()]
	}
	return nil
}
