package osmfile_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/divert-gis/divert/internal/osmtest"
	"github.com/divert-gis/divert/internal/problem"
)

// readsOrExplains checks that a file is refused as a problem, or gives the same
// elements at a second scan, which takes short cuts.
func readsOrExplains(t *testing.T, content string) {
	file := open(content)
	first, err := list(t.Context(), file)
	if err != nil {
		if _, explained := errors.AsType[*problem.Problem](err); !explained {
			t.Errorf("a bare error: %v", err)
		}
		return
	}
	second, err := list(t.Context(), file)
	slices.Sort(first)
	slices.Sort(second)
	if err != nil || !slices.Equal(first, second) {
		t.Errorf("the first scan gives %q, and the second %q, %v", first, second, err)
	}
}

func FuzzScan(f *testing.F) {
	for _, content := range forms(f) {
		f.Add(content)
	}
	f.Add(`<osm><bounds minlat="1" minlon="2" maxlat="3" maxlon="4"/><way id="-1" action="delete"><nd ref="1" lat="1" lon="1"/></way><remark/></osm>`)
	f.Fuzz(readsOrExplains)
}

// FuzzPBFBlock frames its input as a block, since few changes to a whole file
// leave the lengths and checksums right.
func FuzzPBFBlock(f *testing.F) {
	// Each has a table of strings and a group: of dense nodes, a plain node, a way with locations, and a relation.
	const table = "\x0a\x08\x0a\x00\x0a\x01k\x0a\x01v"
	header := pbf(f, "<osm/>", osmtest.Options{})
	for _, block := range []string{
		table + "\x12\x14\x12\x12\x0a\x02\x02\x02\x42\x02\x02\x02\x4a\x02\x02\x02\x52\x04\x01\x02\x00\x00\x88\x01\x64",
		table + "\x12\x0e\x0a\x0c\x08\x02\x12\x01\x01\x1a\x01\x02\x40\x02\x48\x02",
		table + "\x12\x10\x1a\x0e\x08\x01\x42\x02\x02\x02\x4a\x02\x02\x02\x52\x02\x02\x02",
		table + "\x12\x0d\x22\x0b\x08\x01\x42\x01\x01\x4a\x01\x02\x52\x01\x01",
	} {
		if got, err := list(f.Context(), open(header+string(osmtest.RawBlock("OSMData", []byte(block))))); len(got) == 0 || err != nil {
			f.Fatalf("the seed %q gives %q, %v", block, got, err)
		}
		f.Add([]byte(block))
	}
	f.Fuzz(func(t *testing.T, block []byte) {
		readsOrExplains(t, header+string(osmtest.RawBlock("OSMData", block)))
		readsOrExplains(t, string(osmtest.RawBlock("OSMHeader", block)))
	})
}
