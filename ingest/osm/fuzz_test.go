package osm_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/divert-gis/divert/ingest/osm"
	"github.com/divert-gis/divert/internal/problem"
)

// isSound checks that an extract is refused as a problem, or gives a network that a solver can use.
func isSound(t *testing.T, content string) {
	extract, _, err := osm.Read(t.Context(), save(t, content), carAndTruck, osm.Options{})
	if err != nil {
		if _, explained := errors.AsType[*problem.Problem](err); !explained {
			t.Errorf("a bare error: %v", err)
		}
		return
	}
	net, ids := extract.Network, map[string]bool{}
	for _, l := range net.Links {
		size := l.LengthKm * l.CapacityPCU * l.Use[car].FreeFlowH * l.Use[truck].FreeFlowH
		if positive := size > 0 && !math.IsInf(size, 0); !positive || ids[l.ID] ||
			l.Geometry[0] != net.Nodes[l.From].Point || l.Geometry[len(l.Geometry)-1] != net.Nodes[l.To].Point {
			t.Errorf("an unsound link: %+v", l)
		}
		ids[l.ID] = true
	}
	for _, ban := range net.TurnBans {
		for i, link := range ban.Links[1:] {
			if net.Links[ban.Links[i]].To != net.Links[link].From {
				t.Errorf("the links of %+v do not join", ban)
			}
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(crossroads(f))
	f.Add(`<osm><way id="1"><nd ref="1" lat="0" lon="0"/><nd ref="2" lat="1" lon="1"/><tag k="highway" v="trunk"/></way>
		<relation id="2"><member type="way" ref="1"/><tag k="amenity" v="school"/></relation></osm>`)
	f.Fuzz(isSound)
}

// FuzzRestrictions draws tangles of ways and restrictions, which changes to XML
// seldom make. A word of ways is a kind of road and its nodes. A word of
// restrictions is a value and its members, of which letters are via nodes.
func FuzzRestrictions(f *testing.F) {
	f.Add("0abc 0beh 1def 2cfi 0ghi", "00e2 301i4 51e1")
	f.Add("0abeda 0ee 1bcfb 3fi 0iz", "3023 70b2 6012 204")
	roads := []string{"", "oneway=yes", "oneway=-1", "highway=service", "highway=construction construction=primary", "lanes=4 hgv=no"}
	values := strings.Fields("no_left_turn no_right_turn no_straight_on only_left_turn only_straight_on no_u_turn only_u_turn no_entry")
	f.Fuzz(func(t *testing.T, ways, restrictions string) {
		if len(ways)+len(restrictions) > 200 {
			t.Skip()
		}
		var elements []string
		for i, word := range strings.Fields(ways) {
			nodes := []byte(word[1:] + "z")
			for j := range nodes {
				nodes[j] = 'a' + (nodes[j]-'a')%10
			}
			elements = append(elements, fmt.Sprintf("way %d %s %s", i, nodes[:max(len(nodes)-1, 1)], roads[int(word[0])%len(roads)]))
		}
		for i, word := range strings.Fields(restrictions) {
			members := []string{"sign:a"}
			for j, member := range []byte(word[1:]) {
				switch {
				case member >= 'a':
					members = append(members, fmt.Sprintf("via:%c", 'a'+(member-'a')%10))
				case j == 0:
					members = append(members, fmt.Sprint("from:", member%8))
				case j == len(word)-2 || member < '0':
					members = append(members, fmt.Sprint("to:", member%8))
				default:
					members = append(members, fmt.Sprint("via:", member%8))
				}
			}
			elements = append(elements, fmt.Sprintf("relation %d %s restriction=%s", i+1, strings.Join(members, ","), values[int(word[0])%len(values)]))
		}
		isSound(t, sketch("abc\ndef\nghi", elements...))
	})
}
