package graph

// Layout describes how one direction of a road is narrowed.
type Layout struct {
	LanesOpen float64
	// Cones is true for cones or drums, and false for a concrete barrier.
	Cones bool
	Rural bool
	Night bool
	// ClearanceM is the distance from the open lanes to the barrier.
	ClearanceM float64
}

const (
	metresPerFoot  = 0.3048
	maxClearanceFt = 12
	// dischargeShare is the rate at which a queue leaves, as a share of the flow
	// that the lanes carry before they break down.
	dischargeShare = 0.866
)

// CapacityPCU returns the capacity of the open lanes on a road that normally
// has normalLanes, by the work-zone method of the Highway Capacity Manual,
// chapter 10. normalLanes must be above zero. The caller caps it at the road's
// normal capacity.
func (l Layout) CapacityPCU(normalLanes float64) float64 {
	open := min(l.LanesOpen, normalLanes)
	severity := min(normalLanes/(open*open), 2)
	dischargePerLane := 2093 - 154*severity + 9*min(l.ClearanceM/metresPerFoot, maxClearanceFt)
	if l.Cones {
		dischargePerLane -= 194
	}
	if l.Rural {
		dischargePerLane -= 179
	}
	if l.Night {
		dischargePerLane -= 59
	}
	return open * dischargePerLane / dischargeShare
}
