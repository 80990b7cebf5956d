package scaffold

import (
	"math"
	"testing"
)

// Three zones that send no trips to themselves have one balanced symmetric matrix:
// a+b = 30, a+c = 40 and b+c = 50.
func TestBalanceMeetsTheTripEnds(t *testing.T) {
	cells := [][]float64{{0, 1, 0.2}, {1, 0, 0.5}, {0.2, 0.5, 0}}
	balance(cells, []float64{30, 40, 50})
	for i, row := range [][]float64{{0, 10, 20}, {10, 0, 30}, {20, 30, 0}} {
		for j, want := range row {
			if !(math.Abs(cells[i][j]-want) < 1e-4) {
				t.Fatalf("got %v", cells)
			}
		}
	}
}

func TestBalanceLeavesACutOffZoneEmpty(t *testing.T) {
	cells := [][]float64{{0, 1, 0}, {0, 0, 0}, {0, 0, 0}}
	balance(cells, []float64{30, 40, 50})
	for i, row := range cells {
		for j, got := range row {
			if want := map[[2]int]float64{{0, 1}: 30}[[2]int{i, j}]; got != want {
				t.Fatalf("got %v", cells)
			}
		}
	}
}
