package export

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/divert-gis/divert/graph"
)

// The coordinate systems that every GeoPackage defines.
const (
	undefinedCartesianID  = -1
	undefinedGeographicID = 0
	wgs84ID               = 4326
)

const wgs84WKT = `GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563,AUTHORITY["EPSG","7030"]],` +
	`AUTHORITY["EPSG","6326"]],PRIMEM["Greenwich",0,AUTHORITY["EPSG","8901"]],` +
	`UNIT["degree",0.0174532925199433,AUTHORITY["EPSG","9122"]],AXIS["Latitude",NORTH],AXIS["Longitude",EAST],AUTHORITY["EPSG","4326"]]`

// splitCRS takes "EPSG:3763" apart.
func splitCRS(crs graph.CRS) (authority string, code int32, err error) {
	authority, digits, _ := strings.Cut(string(crs), ":")
	number, err := strconv.ParseInt(digits, 10, 32)
	if err != nil || number <= 0 || !validName(authority) {
		return "", 0, fmt.Errorf("export: the CRS %q is not an authority and a number, such as EPSG:3763", crs)
	}
	return strings.ToUpper(authority), int32(number), nil
}
