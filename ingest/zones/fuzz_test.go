package zones

import "testing"

// FuzzReadAndConnect takes any text through to connectors. Each zone that is accepted
// must get a way into the roads or out of them.
func FuzzReadAndConnect(f *testing.F) {
	f.Add("zone,kind,x,y\n1,town,1,2\n2,gateway,9,2\n")
	f.Add("zone;wkt\na;POLYGON ((0 0, 4 0, 4 4, 0 4), (1 1, 3 1, 3 3, 1 3))\nb;POINT (2 2)\n")
	f.Add(`{"type":"Feature","id":1,"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0],[2,0]]]}}`)
	f.Fuzz(func(t *testing.T, text string) {
		s := newTown()
		sites, _, err := ReadIn(t.Context(), write(t, "zones.csv", text), s.CRS)
		if err != nil {
			return
		}
		if _, err := Connect(s.Network, classes, sites); err != nil {
			return
		}
		for i, site := range sites {
			if out, in := connectors(s.Network, i); site.Node == "" && len(out)+len(in) == 0 {
				t.Errorf("%+v has no connector", site)
			}
		}
	})
}
