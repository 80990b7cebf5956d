package assign_test

import (
	"reflect"
	"slices"
	"testing"

	"github.com/divert-gis/divert/assign"
)

func listRoutes(r *assign.Routes, pairs int) [][]assign.Route {
	byPair := make([][]assign.Route, pairs)
	for pair := range byPair {
		for route := range r.Of(pair) {
			route.Links = slices.Clone(route.Links)
			byPair[pair] = append(byPair[pair], route)
		}
	}
	return byPair
}

func TestRoutesSurviveStorage(t *testing.T) {
	for seed := range uint64(10) {
		c := solve(t, hardProblem(seed, 5), tight).Classes[0]
		want := listRoutes(c.Routes, len(c.Pairs))
		for _, routes := range []*assign.Routes{c.Routes, assign.NewRoutes(want)} {
			data, err := routes.MarshalBinary()
			if err != nil {
				t.Fatal(err)
			}
			var read assign.Routes
			if err := read.UnmarshalBinary(data); err != nil || !reflect.DeepEqual(listRoutes(&read, len(want)), want) {
				t.Fatalf("seed %d: the routes came back changed: %v", seed, err)
			}
			for length := 0; length < len(data); length += 7 {
				if read.UnmarshalBinary(data[:length]) == nil {
					t.Fatalf("seed %d: %d bytes of %d were taken for whole", seed, length, len(data))
				}
			}
		}
	}
}
