package study

// ClosureHours is the [closure_hours] table.
type ClosureHours struct {
	Profile File
	// Period is the one whose demand the profile scales.
	Period int
	// MaxQueueKm and MaxWaitMin are nil where the study sets no limit.
	MaxQueueKm, MaxWaitMin *float64
}

func (s *Study) readClosureHours(top *section) {
	if !top.has("closure_hours") {
		return
	}
	sec := top.table("closure_hours")
	sec.require("profile", "name a table of demand by hour")
	s.ClosureHours = &ClosureHours{
		Profile:    sec.file("profile"),
		MaxQueueKm: sec.number("max_queue_km", notNegative),
		MaxWaitMin: sec.number("max_wait_min", notNegative),
	}
	if periods := sec.indices("period", "period", s.periodNames()); len(periods) > 0 {
		s.ClosureHours.Period = periods[0]
	}
}
