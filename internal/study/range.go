package study

// Range is the [range] table: a low and a high case around the study.
type Range struct {
	Low, High Case
}

// Case holds the factors by which a case differs from the study.
type Case struct {
	Demand, Capacity, ValueOfTime float64
}

func (s *Study) readRange(top *section) {
	if !top.has("range") {
		return
	}
	sec := top.table("range")
	s.Range = &Range{Low: readCase(sec.table("low")), High: readCase(sec.table("high"))}
}

func readCase(sec *section) Case {
	return Case{
		Demand:      sec.numberOr("demand", 1, positive),
		Capacity:    sec.numberOr("capacity", 1, positive),
		ValueOfTime: sec.numberOr("value_of_time", 1, positive),
	}
}
