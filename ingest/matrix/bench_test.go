package matrix

import (
	"bufio"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"testing"
)

// BenchmarkWide3000 reads a wide CSV of 9 million cells, none of them zero, and ties it
// to the zones. sys-MB is all that the process has had from the system so far.
func BenchmarkWide3000(b *testing.B) {
	ids := make([]string, 3000)
	isZone := map[string]bool{}
	for i := range ids {
		ids[i] = strconv.Itoa(i + 1)
		isZone[ids[i]] = true
	}
	for _, c := range []struct {
		name     string
		decimals int
	}{{"two decimals", 2}, {"full precision", -1}} {
		b.Run(c.name, func(b *testing.B) {
			path := writeWide(b, ids, c.decimals)
			for b.Loop() {
				m, _, err := Read(path, Options{IsZone: func(id string) bool { return isZone[id] }})
				if err != nil {
					b.Fatal(err)
				}
				if demand, err := m.Demand(zonesOf(ids)); len(demand) != len(ids)*len(ids) {
					b.Fatalf("%d pairs, %v", len(demand), err)
				}
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys)/1e6, "sys-MB")
		})
	}
}

func writeWide(b *testing.B, ids []string, decimals int) string {
	file, err := os.Create(filepath.Join(b.TempDir(), "od.csv"))
	if err != nil {
		b.Fatal(err)
	}
	w, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 1))
	line := []byte("zone")
	for _, id := range ids {
		line = append(line, ","+id...)
	}
	for _, id := range ids {
		line = append(line, "\r\n"+id...)
		for range ids {
			line = strconv.AppendFloat(append(line, ','), 0.01+20*random.ExpFloat64(), 'f', decimals, 64)
		}
		_, _ = w.Write(line) // Flush reports a failure
		line = line[:0]
	}
	if err := errors.Join(w.Flush(), file.Close()); err != nil {
		b.Fatal(err)
	}
	return file.Name()
}
