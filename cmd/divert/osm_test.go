package main

import (
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// bannedTurnMap has a crossroads at node 2. From the south, the left turn is
// banned at the node, and going on through 3 to 6 is banned via a way, so the
// one route west is round by the east: 1-2-5-3-6-4.
const bannedTurnMap = `<osm>
<node id="1" lon="8" lat="49.99"/><node id="2" lon="8" lat="50"/><node id="3" lon="8" lat="50.01"/>
<node id="4" lon="7.99" lat="50"/><node id="5" lon="8.01" lat="50"/><node id="6" lon="7.99" lat="50.01"/>
<node id="7" lon="8" lat="49.9"/><node id="8" lon="7.9" lat="50"/>
<way id="10"><nd ref="7"/><nd ref="1"/><tag k="highway" v="primary"/><tag k="lanes" v="4"/></way>
<way id="11"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="maxspeed" v="70"/></way>
<way id="12"><nd ref="2"/><nd ref="4"/><tag k="highway" v="primary"/></way>
<way id="13"><nd ref="2"/><nd ref="3"/><tag k="highway" v="primary"/></way>
<way id="14"><nd ref="2"/><nd ref="5"/><tag k="highway" v="primary"/></way>
<way id="15"><nd ref="5"/><nd ref="3"/><tag k="highway" v="primary"/></way>
<way id="16"><nd ref="3"/><nd ref="6"/><tag k="highway" v="primary"/></way>
<way id="17"><nd ref="6"/><nd ref="4"/><tag k="highway" v="primary"/><tag k="hgv" v="yes"/><tag k="motorcar" v="yes"/></way>
<way id="18"><nd ref="4"/><nd ref="8"/><tag k="highway" v="primary"/></way>
<relation id="20"><member type="way" ref="11" role="from"/><member type="node" ref="2" role="via"/><member type="way" ref="12" role="to"/>
	<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>
<relation id="21"><member type="way" ref="11" role="from"/><member type="way" ref="13" role="via"/><member type="way" ref="16" role="to"/>
	<tag k="type" v="restriction"/><tag k="restriction" v="no_left_turn"/></relation>
<relation id="22"><member type="way" ref="11" role="from"/><member type="node" ref="2" role="via"/>
	<tag k="type" v="restriction"/><tag k="restriction" v="no_right_turn"/></relation>
</osm>`

func bannedTurnStudy(t *testing.T) (study, out string) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{
		"map.osm":   bannedTurnMap,
		"zones.csv": "zone,kind,lon,lat\nsouth,gateway,8,49.9\nwest,gateway,7.9,50\n",
		"od.csv":    "origin,destination,trips\nsouth,west,100\n",
		"edits.csv": "osm_way_id,speed_kmh\n11,50\n12,50\n",
		"study.toml": `[network]
			osm = "map.osm"
			zones = "zones.csv"
			edits = "edits.csv"
			[network.defaults.primary]
			capacity_per_lane = 1234
			[[class]]
			name = "car"
			demand = "od.csv"
			value_of_time = 10`,
	} {
		writeText(t, filepath.Join(dir, name), text)
	}
	return filepath.Join(dir, "study.toml"), filepath.Join(dir, "out")
}

func TestIngestCountsSourcesAndUnappliedRestrictions(t *testing.T) {
	study, _ := bannedTurnStudy(t)
	said := divert(t, "ingest", study).stderr
	for _, want := range []string{
		"lanes 2 tagged, 16 defaulted, 0 edited; speed 0 tagged, 14 defaulted, 4 edited",
		"access 2 tagged, 16 defaulted, 0 edited",
		"3 read, 2 applied, 1 not applied",
		"with missing or too many members 1 (relation 22)",
	} {
		if !strings.Contains(said, want) {
			t.Errorf("%q is missing from\n%s", want, said)
		}
	}
}

func TestOutputsObeyTurnBansAndHoldNoHelpers(t *testing.T) {
	study, out := bannedTurnStudy(t)
	divert(t, "run", study)
	routes := readRows(t, out, "csv", "routes_base.csv")
	var links []string
	if err := json.Unmarshal([]byte(routes[0]["links"]), &links); err != nil {
		t.Fatal(err)
	}
	want := []string{"w10_7_1", "w11_1_2", "w14_2_5", "w15_5_3", "w16_3_6", "w17_6_4", "w18_4_8"}
	if len(routes) != 1 || len(links) != len(want)+2 || !slices.Equal(links[1:len(links)-1], want) {
		t.Errorf("the first of %d routes is %v, want %v between connectors", len(routes), links, want)
	}
	if nodes := readRows(t, out, "csv", "nodes.csv"); len(nodes) != 8+2 {
		t.Errorf("the nodes are %v, want the map's 8 and 2 centroids", nodes)
	}
	for _, layer := range []string{"network.csv", "links_base.csv"} {
		roads := slices.DeleteFunc(readRows(t, out, "csv", layer), func(row csvRow) bool { return row["kind"] == "connector" })
		if len(roads) != 2*9 || roads[0].number("capacity_pcu") != 2*1234 {
			t.Errorf("%s has %d roads, want two for each of 9 ways; the first is %v", layer, len(roads), roads[0])
		}
	}
}
