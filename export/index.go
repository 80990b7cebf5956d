package export

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
)

// The layout of a node of SQLite's R*Tree (ext/rtree/rtree.c): two bytes for the
// tree's depth, which only the root holds, two for the number of cells, then the
// cells, each an id and four coordinates. All are big-endian.
const (
	rootNode        = 1
	nodeHeaderBytes = 4
	cellBytes       = 8 + 4*4
)

// box is a cell of the tree: the bound of a row, or of a child node.
type box struct {
	id                     int64
	minX, maxX, minY, maxY float32
}

// boxAround rounds outwards, so that the box holds the whole bound.
func boxAround(id int64, b orb.Bound) box {
	return box{id, roundDown(b.Min[0]), -roundDown(-b.Max[0]), roundDown(b.Min[1]), -roundDown(-b.Max[1])}
}

func roundDown(v float64) float32 {
	near := float32(v)
	if float64(near) > v {
		return math.Nextafter32(near, float32(math.Inf(-1)))
	}
	return near
}

// writeIndex gives a table the spatial index of the GeoPackage's annex F.3. It
// packs the tree and writes its nodes itself, because SQLite has no bulk load
// and takes longer to insert the boxes one by one than to write the table.
func writeIndex(db *database, table string, boxes []box) {
	name := "rtree_" + table + "_" + GeometryColumn
	db.exec("CREATE VIRTUAL TABLE " + quoteName(name) + " USING rtree(id, minx, maxx, miny, maxy)")
	if len(boxes) > 0 {
		writeTree(db, name, boxes)
	}
	db.exec("INSERT INTO gpkg_extensions VALUES (?, ?, 'gpkg_rtree_index', 'http://www.geopackage.org/spec130/#extension_rtree', 'write-only')",
		table, GeometryColumn)
	for _, trigger := range indexTriggers {
		body := strings.NewReplacer("<t>", quoteName(table), "<r>", quoteName(name)).Replace(trigger.body)
		db.exec("CREATE TRIGGER " + quoteName(name+"_"+trigger.name) + " " + body)
	}
}

func writeTree(db *database, name string, boxes []box) {
	nodeBytes := int(db.integer("SELECT length(data) FROM " + quoteName(name+"_node")))
	db.exec("DELETE FROM " + quoteName(name+"_node"))
	if db.err != nil {
		return
	}
	nodes, leaves, parents := db.prepare(name+"_node", 2), db.prepare(name+"_rowid", 2), db.prepare(name+"_parent", 2)
	defer nodes.close()
	defer leaves.close()
	defer parents.close()

	capacity := (nodeBytes - nodeHeaderBytes) / cellBytes
	data := make([]byte, nodeBytes)
	lastNode, owners := int64(rootNode), leaves
	for depth := 0; len(boxes) > 0; depth++ {
		isRoot := len(boxes) <= capacity
		tile(boxes, capacity)
		var above []box
		var placed [][2]int64 // each box's id, and the node that holds it
		for cells := range slices.Chunk(boxes, capacity) {
			node, nodeDepth := int64(rootNode), depth
			if !isRoot {
				lastNode++
				node, nodeDepth = lastNode, 0
				above = append(above, union(node, cells))
			}
			nodes.row(node, encodeNode(data, nodeDepth, cells))
			for _, c := range cells {
				placed = append(placed, [2]int64{c.id, node})
			}
		}
		slices.SortFunc(placed, func(a, b [2]int64) int { return cmp.Compare(a[0], b[0]) })
		for _, p := range placed {
			owners.row(p[0], p[1])
		}
		boxes, owners = above, parents
	}
}

// tile orders boxes so that each run of capacity lies close together: upright
// strips, each from south to north (sort-tile-recursive packing).
func tile(boxes []box, capacity int) {
	slices.SortFunc(boxes, func(a, b box) int {
		return cmp.Or(cmp.Compare(a.minX+a.maxX, b.minX+b.maxX), cmp.Compare(a.id, b.id))
	})
	nodesPerStrip := int(math.Ceil(math.Sqrt(float64(len(boxes)) / float64(capacity))))
	for strip := range slices.Chunk(boxes, nodesPerStrip*capacity) {
		slices.SortFunc(strip, func(a, b box) int {
			return cmp.Or(cmp.Compare(a.minY+a.maxY, b.minY+b.maxY), cmp.Compare(a.id, b.id))
		})
	}
}

func union(id int64, cells []box) box {
	u := cells[0]
	for _, c := range cells {
		u = box{id, min(u.minX, c.minX), max(u.maxX, c.maxX), min(u.minY, c.minY), max(u.maxY, c.maxY)}
	}
	return u
}

// encodeNode fills data, which has the size of a node, and returns it.
func encodeNode(data []byte, depth int, cells []box) []byte {
	clear(data)
	node := binary.BigEndian.AppendUint16(data[:0], uint16(depth))
	node = binary.BigEndian.AppendUint16(node, uint16(len(cells)))
	for _, c := range cells {
		node = binary.BigEndian.AppendUint64(node, uint64(c.id))
		for _, v := range [...]float32{c.minX, c.maxX, c.minY, c.maxY} {
			node = binary.BigEndian.AppendUint32(node, math.Float32bits(v))
		}
	}
	return data
}

const (
	hasGeometry   = "(NEW.geom NOT NULL AND NOT ST_IsEmpty(NEW.geom))"
	lacksGeometry = "(NEW.geom IS NULL OR ST_IsEmpty(NEW.geom))"
	indexNewRow   = "INSERT OR REPLACE INTO <r> VALUES (NEW.fid, ST_MinX(NEW.geom), ST_MaxX(NEW.geom), ST_MinY(NEW.geom), ST_MaxY(NEW.geom));"
	dropOldRow    = "DELETE FROM <r> WHERE id = OLD.fid;"
)

// indexTriggers, which the standard prescribes, keep the index <r> in step when
// someone edits the table <t> in a GIS.
var indexTriggers = [...]struct{ name, body string }{
	{"insert", "AFTER INSERT ON <t> WHEN " + hasGeometry + " BEGIN " + indexNewRow + " END"},
	{"update1", "AFTER UPDATE OF geom ON <t> WHEN OLD.fid = NEW.fid AND " + hasGeometry + " BEGIN " + indexNewRow + " END"},
	{"update2", "AFTER UPDATE OF geom ON <t> WHEN OLD.fid = NEW.fid AND " + lacksGeometry + " BEGIN " + dropOldRow + " END"},
	{"update3", "AFTER UPDATE ON <t> WHEN OLD.fid != NEW.fid AND " + hasGeometry + " BEGIN " + dropOldRow + " " + indexNewRow + " END"},
	{"update4", "AFTER UPDATE ON <t> WHEN OLD.fid != NEW.fid AND " + lacksGeometry + " BEGIN DELETE FROM <r> WHERE id IN (OLD.fid, NEW.fid); END"},
	{"delete", "AFTER DELETE ON <t> WHEN OLD.geom NOT NULL BEGIN " + dropOldRow + " END"},
}
