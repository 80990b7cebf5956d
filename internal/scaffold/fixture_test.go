package scaffold

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// at is a position in steps of about 1 km east and north.
type at struct{ x, y float64 }

func (p at) attributes() string {
	return fmt.Sprintf(`lon="%.6f" lat="%.6f"`, 10+p.x/71.5, 50+p.y/111.2)
}

// drawing is an extract in the making. Tags are written as "key=value key=value".
type drawing struct {
	ids         map[at]int
	nodes, ways []string
}

func xmlTags(tags string) (xml string) {
	for tag := range strings.FieldsSeq(tags) {
		key, value, _ := strings.Cut(tag, "=")
		xml += fmt.Sprintf(`<tag k=%q v=%q/>`, key, value)
	}
	return xml
}

func (d *drawing) node(p at, tags string) int {
	d.nodes = append(d.nodes, fmt.Sprintf(`<node id="%d" %s>%s</node>`, len(d.nodes)+1, p.attributes(), xmlTags(tags)))
	return len(d.nodes)
}

func (d *drawing) way(tags string, points ...at) *drawing {
	if d.ids == nil {
		d.ids = map[at]int{}
	}
	refs := ""
	for _, p := range points {
		if d.ids[p] == 0 {
			d.ids[p] = d.node(p, "")
		}
		refs += fmt.Sprintf(`<nd ref="%d"/>`, d.ids[p])
	}
	d.ways = append(d.ways, fmt.Sprintf(`<way id="%d">%s%s</way>`, len(d.ways)+1, refs, xmlTags(tags)))
	return d
}

// grid adds side by side junctions, step apart, from a south-west corner.
func (d *drawing) grid(tags string, corner at, side int, step float64) *drawing {
	for i := range side {
		var across, up []at
		for k := range side {
			a, b := step*float64(i), step*float64(k)
			across, up = append(across, at{corner.x + b, corner.y + a}), append(up, at{corner.x + a, corner.y + b})
		}
		d.way(tags, across...).way(tags, up...)
	}
	return d
}

// town returns streets 1 km apart, from 0,0 to 8,8.
func town() *drawing { return new(drawing).grid("highway=tertiary", at{}, 9, 1) }

func (d *drawing) save(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "drawing.osm")
	xml := `<osm version="0.6">` + strings.Join(d.nodes, "\n") + strings.Join(d.ways, "\n") + `</osm>`
	if err := os.WriteFile(path, []byte(xml), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// created is a new study, read back.
type created struct {
	*Summary
	t        *testing.T
	dir, osm string
}

func (d *drawing) create(t *testing.T, options Options) created {
	t.Helper()
	dir := t.TempDir()
	options.OSM = d.save(t)
	summary, err := Create(t.Context(), dir, options)
	if err != nil {
		t.Fatal(err)
	}
	return created{summary, t, dir, options.OSM}
}

func (c created) text(name string) string {
	c.t.Helper()
	data, err := os.ReadFile(filepath.Join(c.dir, name))
	if err != nil {
		c.t.Fatal(err)
	}
	return string(data)
}

// rows returns the cells of a table that needs no quoting, without its header.
func (c created) rows(name string) (rows [][]string) {
	c.t.Helper()
	for _, line := range strings.Split(strings.TrimSpace(c.text(name)), "\n")[1:] {
		rows = append(rows, strings.Split(line, ","))
	}
	return rows
}
