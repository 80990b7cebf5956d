package osm

import (
	"context"
	"math"
	"slices"

	"github.com/divert-gis/divert/graph"
)

// A least-cost route turns back on itself only to get round a turn ban. U-turns
// therefore need banning only near those, which keeps the rest of the network
// as plain junctions for the router.
const (
	// dodgeReachKm is how far past a ban U-turns are looked at. Further on, a
	// U-turn at a junction stands for going round a block.
	dodgeReachKm = 1.0
	// hairpinDegrees is the least bend between two carriageways that is a U-turn.
	hairpinDegrees = 135
	// roomyLanes is how many lanes a car needs to turn into in one sweep.
	roomyLanes = 2
)

// bannedTurns holds the turns at a node that no class may make.
type bannedTurns map[[2]graph.LinkIndex]bool

// banDodges bans the U-turns by which a route could get round a restriction,
// where the road has no room for them.
func (t *turns) banDodges(ctx context.Context) error {
	banned := bannedTurns{}
	var dodgeable []graph.TurnBan
	for _, ban := range t.net.TurnBans {
		if len(ban.Links) == 2 && ban.Applies == nil {
			banned[[2]graph.LinkIndex(ban.Links)] = true
		}
		if ban.Links[1] != t.twin[ban.Links[0]] { // no route wants a U-turn for its own sake
			dodgeable = append(dodgeable, ban)
		}
	}
	var starts []graph.LinkIndex
	restricted := make([]bool, len(t.classes))
	for _, ban := range dodgeable {
		starts = append(starts, ban.Links[:len(ban.Links)-1]...)
		for class := range restricted {
			restricted[class] = restricted[class] || ban.AppliesTo(class)
		}
		t.banDeadEndDodges(ban, banned)
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for link, km := range t.spread(starts) {
		in := graph.LinkIndex(link)
		back := t.turnBack(in)
		if math.IsInf(km, 1) || back == noLink || banned[[2]graph.LinkIndex{in, back}] {
			continue
		}
		applies := make([]bool, len(t.classes))
		for class := range applies {
			applies[class] = restricted[class] && t.goesOn(in, back, class) && !t.hasRoom(in, back, class)
		}
		if slices.Contains(applies, true) {
			t.ban([]graph.LinkIndex{in, back}, applies, 0)
		}
	}
	return nil
}

// spread returns, by link, the distance to its end from the end of the nearest
// start. It is infinite from the first link that reaches a junction beyond dodgeReachKm.
func (t *turns) spread(starts []graph.LinkIndex) []float64 {
	km := slices.Repeat([]float64{math.Inf(1)}, len(t.net.Links))
	for _, link := range starts {
		km[link] = 0
	}
	for queue := starts; len(queue) > 0; queue = queue[1:] {
		link := queue[0]
		if len(t.after(link)) > maxArms {
			continue
		}
		for _, next := range t.after(link) {
			l := &t.net.Links[next]
			reach := km[link] + l.LengthKm
			if next != t.twin[link] && reach < km[next] && (reach <= dodgeReachKm || t.arms[l.To] <= 2) {
				km[next] = reach
				queue = append(queue, next)
			}
		}
	}
	return km
}

// turnBack returns the link by which a U-turn leaves the end of a link, or
// noLink. It is the link's twin, or the other carriageway where two join.
func (t *turns) turnBack(in graph.LinkIndex) graph.LinkIndex {
	if t.twin[in] != noLink {
		return t.twin[in]
	}
	exits := t.after(in)
	if t.arms[t.net.Links[in].To] != 3 || len(exits) != 2 {
		return noLink
	}
	for i, exit := range exits {
		if t.twin[exit] == noLink && t.twin[exits[1-i]] != noLink && math.Abs(t.bend(in, exit)) > hairpinDegrees {
			return exit
		}
	}
	return noLink
}

// goesOn reports whether a class has any way on from a link other than back. At
// a dead end it must be able to turn.
func (t *turns) goesOn(in, back graph.LinkIndex, class int) bool {
	return slices.ContainsFunc(t.after(in), func(exit graph.LinkIndex) bool {
		return exit != back && t.net.Links[exit].Use[class].Open()
	})
}

// hasRoom reports whether a class can turn round at the end of a link.
func (t *turns) hasRoom(in, back graph.LinkIndex, class int) bool {
	node := t.net.Links[in].To
	control := t.controls[t.slotOf[node]]
	if control != nil && control.TurningPlace {
		return true
	}
	if v := t.classes[class].Vehicle; v != graph.Car && v != graph.Van {
		return false
	}
	wideJunction := back == t.twin[in] && t.arms[node] > 2 && t.net.Links[back].Lanes >= roomyLanes
	return wideJunction || (control != nil && control.MiniRoundabout)
}

// banDeadEndDodges bans going from a banned turn down a dead end, and back through
// the junction. The turn at the dead end itself stays open to other routes.
func (t *turns) banDeadEndDodges(ban graph.TurnBan, banned bannedTurns) {
	approach := ban.Links[:len(ban.Links)-1]
	in := approach[len(approach)-1]
	for _, exit := range t.after(in) {
		out := t.deadEnd(exit)
		if out == nil || exit == ban.Links[len(approach)] || exit == t.twin[in] || banned[[2]graph.LinkIndex{in, exit}] {
			continue
		}
		tip := out[len(out)-1]
		applies := make([]bool, len(t.classes))
		for class := range applies {
			applies[class] = ban.AppliesTo(class) && !t.hasRoom(tip, t.twin[tip], class)
		}
		dodge := slices.Concat(approach, out)
		for _, link := range slices.Backward(out) {
			dodge = append(dodge, t.twin[link])
		}
		for _, onward := range t.after(in) {
			if onward != t.twin[in] && onward != exit && slices.Contains(applies, true) {
				t.ban(append(slices.Clip(dodge), onward), applies, 0)
			}
		}
	}
}

// deadEnd returns the links of a two-way road from its first to its end, or nil
// if it comes to a junction.
func (t *turns) deadEnd(link graph.LinkIndex) []graph.LinkIndex {
	var road []graph.LinkIndex
	for t.twin[link] != noLink && len(road) < maxViaLinks {
		road = append(road, link)
		exits := t.after(link)
		switch {
		case len(exits) == 1:
			return road
		case len(exits) > 2:
			return nil
		case exits[0] == t.twin[link]:
			link = exits[1]
		default:
			link = exits[0]
		}
	}
	return nil
}
