package osm_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/divert-gis/divert/graph"
)

// crossing has a junction x, and a ring that makes every arm reachable the long way.
const crossing = `
	 p--n---q
	/   |    \
	|   |    |
	w---x----e
	    |
	    s`

var crossingWays = []string{"way 1 sx", "way 2 xw", "way 3 xn", "way 4 xe", "way 5 wpn", "way 6 nqe"}

func TestRestrictionAtANode(t *testing.T) {
	for _, test := range []struct{ relation, ends, car, truck string }{
		{"from:1,via:x,to:2 restriction=no_left_turn", "sw", "sxnw", "sxnw"},
		{"from:1,via:x,to:2 restriction=no_left_turn", "ws", "wxs", "wxs"},
		{"from:1,via:x,to:2 restriction=no_left_turn", "se", "sxe", "sxe"},
		{"from:1,via:x,to:3 restriction=only_straight_on", "se", "sxne", "sxne"},
		{"from:1,via:x,to:2 restriction:hgv=no_left_turn", "sw", "sxw", "sxnw"},
		{"from:1,via:x,to:2 type=restriction:hgv restriction=no_left_turn", "sw", "sxw", "sxnw"},
		{"from:1,via:x,to:2 restriction=no_left_turn except=psv;hgv", "sw", "sxnw", "sxw"},
		{"from:1,via:x,to:2 restriction=no_left_turn except=motorcar", "sw", "sxw", "sxnw"},
		{"from:1,via:x,to:2 restriction=no_left_turn restriction:hgv=only_left_turn", "sn", "sxn", "sxwn"},
		{"from:1,via:x,to:2 restriction:conditional=no_left_turn@(weight>7.5)", "sw", "sxw", "sxnw"},
		{"from:1,via:x,to:2 restriction:bicycle=no_left_turn", "sw", "sxw", "sxw"},
		{"from:1,via:x,to:4 restriction=no_right_turn_on_red", "se", "sxe", "sxe"},
		{"from:1,via:x,to:2 restriction=no_left_turn hour_on=7 hour_off=9", "sw", "sxnw", "sxnw"},
		{"from:1,to:2 restriction=no_left_turn", "sw", "sxnw", "sxnw"},
		{"from:1,from:4,via:x,to:2 restriction=no_entry", "sw", "sxnw", "sxnw"},
		{"from:1,from:4,via:x,to:2 restriction=no_entry", "ew", "enw", "enw"},
		{"from:1,via:x,to:2,to:3 restriction=no_exit", "sn", "sxen", "sxen"},
		// The compulsory turn is into a street that the network lacks.
		{"from:1,via:x,to:99 restriction=only_right_turn", "sn", "none", "none"},
	} {
		r := readSketch(t, crossing, append(slices.Clip(crossingWays), "relation 7 "+test.relation)...)
		if byCar, byTruck := r.route(car, test.ends), r.route(truck, test.ends); byCar != test.car || byTruck != test.truck {
			t.Errorf("%s: the car takes %s and the truck %s, want %s and %s", test.relation, byCar, byTruck, test.car, test.truck)
		}
	}
}

// Only the driver's left and right matter, so this holds on either side of the road.
func TestTheTurnsNameSettlesWaysThatRunPastTheJunction(t *testing.T) {
	for value, banned := range map[string][]string{
		"no_left_turn":    {"nxe", "sxw"},
		"no_right_turn":   {"nxw", "sxe"},
		"only_right_turn": {"nxe", "nxn", "nxs", "sxn", "sxs", "sxw"},
	} {
		r := readSketch(t, crossing, "way 1 sxn", "way 2 wxe", "relation 7 from:1,via:x,to:2 restriction="+value)
		if got := r.bans(7); !slices.Equal(got, banned) {
			t.Errorf("%s bans %v, want %v", value, got, banned)
		}
	}
	r := readSketch(t, crossing, "way 1 sxn", "way 2 wxe", "relation 7 from:1,via:x,to:1 restriction=no_u_turn")
	if got, want := r.bans(7), []string{"nxn", "sxs"}; !slices.Equal(got, want) {
		t.Errorf("no_u_turn bans %v, want %v", got, want)
	}
}

// bans spells out the turn bans of one relation.
func (r result) bans(relation graph.OSMRelationID) []string {
	var all []string
	for _, ban := range r.Network.TurnBans {
		letters := r.letter(r.Network.Links[ban.Links[0]].From)
		for _, link := range ban.Links {
			letters += r.letter(r.Network.Links[link].To)
		}
		if ban.Relation == relation {
			all = append(all, letters)
		}
	}
	slices.Sort(all)
	return all
}

func TestRestrictionViaWays(t *testing.T) {
	const dual = `
		    n
		a---b---c
		  k-l
		    m
		d---e---f
		    s`
	ways := []string{
		"way 1 cb oneway=yes", "way 2 ba oneway=yes", "way 3 de oneway=yes", "way 4 ef oneway=yes",
		"way 5 blm", "way 6 em", "way 7 nb", "way 8 es", "way 9 kl",
	}
	for relation, want := range map[string][]string{
		"from:1,via:5,via:6,to:4 restriction=no_u_turn":      {"cblmef"},
		"to:4,via:6,via:5,from:1 restriction=no_u_turn":      {"cblmef"},
		"from:7,via:5,via:6,to:8 restriction=only_left_turn": {"nba", "nblb", "nblk", "nblmef", "nblmem", "nblml", "nbn"},
	} {
		r := readSketch(t, dual, append(slices.Clip(ways), "relation 7 "+relation)...)
		if got := r.bans(7); !slices.Equal(got, want) {
			t.Errorf("%s bans %v, want %v", relation, got, want)
		}
		if got := r.route(car, "kf"); got != "klmef" {
			t.Errorf("%s: traffic from another road takes %s", relation, got)
		}
	}
}

func TestUTurnsDoNotDodgeARestriction(t *testing.T) {
	const drawing = `
		p------q
		|      |
		|      m-k
		|      |
		w------x-e
		       s`
	for _, test := range []struct {
		name       string
		elements   []string
		car, truck string
	}{
		{"where two ways join", []string{"way 3 xm"}, "sxmw", "sxmw"},
		{"at a narrow junction", []string{"way 3 xm", "way 6 mkq"}, "sxmqw", "sxmqw"},
		{"at a wide junction", []string{"way 3 xm lanes=4", "way 6 mkq"}, "sxmxw", "sxmqw"},
		{"at a turning loop", []string{"way 3 xm", "node m highway=turning_loop"}, "sxmxw", "sxmxw"},
		{"at a mini-roundabout", []string{"way 3 xm", "node m highway=mini_roundabout"}, "sxmxw", "sxmw"},
		{"in a dead end", []string{"way 3 xm", "way 6 xe"}, "sxmw", "sxmw"},
		{"in a turning circle", []string{"way 3 xm", "way 6 xe", "node e highway=turning_circle"}, "sxexw", "sxexw"},
	} {
		elements := append(slices.Clip(test.elements), "way 1 sx", "way 2 xw", "way 4 mqpw oneway=yes", "relation 7 from:1,via:x,to:2 restriction=no_left_turn")
		r := readSketch(t, drawing, elements...)
		if byCar, byTruck := r.route(car, "sw"), r.route(truck, "sw"); byCar != test.car || byTruck != test.truck {
			t.Errorf("%s: the car takes %s and the truck %s, want %s and %s", test.name, byCar, byTruck, test.car, test.truck)
		}
	}
}

func TestNoHairpinWhereCarriagewaysJoin(t *testing.T) {
	r := readSketch(t, `
		w--a
		|  |     m--n
		|  x        |
		|  s        |
		p-----------q`,
		"way 1 sx oneway=yes", "way 2 xa oneway=yes", "way 3 xm oneway=yes", "way 4 ma oneway=yes", "way 5 mnqpw", "way 6 aw",
		"relation 7 from:1,via:x,to:2 restriction=no_straight_on")
	if got := r.route(truck, "sw"); got != "sxmw" {
		t.Errorf("the truck takes %s", got)
	}
}

func TestJunctionsFarFromARestrictionHaveNoBans(t *testing.T) {
	r := readSketch(t, `
		w-x-----a-----b-----c--d
		  s           e     f`,
		"way 1 sx", "way 2 xw", "way 3 xa", "way 4 abcd", "way 5 be", "way 6 cf",
		"relation 7 from:1,via:x,to:2 restriction=no_left_turn")
	if got, want := r.bans(0), []string{"sxs", "xax"}; !slices.Equal(got, want) {
		t.Errorf("U-turns %v are banned, want %v", got, want)
	}
}

func TestRestrictionsAreCountedWithReasons(t *testing.T) {
	r := readSketch(t, crossing, append(slices.Clip(crossingWays),
		"way 7 xq oneway=yes", "way 8 xp highway=construction construction=primary",
		"relation 1 from:1,via:x,to:2 restriction=no_left_turn",
		"relation 2 from:99,via:x,to:2 restriction=no_left_turn",
		"relation 3 from:1,via:x,to:2 restriction:bicycle=no_left_turn",
		"relation 4 from:7,via:x,to:2 restriction=no_right_turn",
		"relation 5 from:1,via:x,to:2 restriction:conditional=no_left_turn@(Mo-Fr)",
		"relation 6 from:1,via:x,to:2 restriction=keep_out",
		"relation 7 from:1,via:x restriction=no_left_turn",
		"relation 8 from:1,via:x,to:6 restriction=only_left_turn",
		"relation 9 from:1,via:x,to:8 restriction=only_left_turn",
		"relation 10 from:4,via:x,to:2 restriction=only_straight_on",
		"relation 11 from:4,via:x,to:3 restriction=only_right_turn",
	)...)
	mentions(t, r.notes, "11 read, 3 applied, 1 on roads that are not kept, 1 for other vehicles, 1 against a one-way road, 5 not applied")
	mentions(t, r.warnings, "conditional 1 (relation 5)", "unknown value 1 (relation 6)", "too many members 1 (relation 7)",
		"do not meet 1 (relation 8)", "under construction 1 (relation 9)", "no way on from a road: 2 (relation 10, 11)")
	if got := r.route(car, "sn"); !strings.HasPrefix(got, "sxn") {
		t.Errorf("restrictions that are not applied send the car by %s", got)
	}
}
