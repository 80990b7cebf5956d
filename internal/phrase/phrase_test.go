package phrase

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
)

func TestWriting(t *testing.T) {
	for i, c := range [][2]string{
		{Fixed(1234567.891, 2), "1,234,567.89"}, {Fixed(-999.6, 0), "−1,000"}, {Fixed(-0.004, 2), "0.00"},
		{Fixed(math.NaN(), 1), "–"}, {Fixed(math.Inf(1), 1), "–"},
		{Trimmed(100, 2), "100"}, {Trimmed(1.5, 3), "1.5"}, {Trimmed(100, 0), "100"},
		{Number(12.4), "12"}, {Number(9.96), "10"}, {Number(1.26), "1.3"}, {Number(0.126), "0.13"}, {Number(-0.001), "0"},
		{About(12347), "12,300"}, {About(999_700), "1 million"}, {About(-2_345_678), "−2.35 million"}, {About(999_900_000), "1 billion"}, {About(math.NaN()), "–"},
		{Compact(950), "950"}, {Compact(999.7), "1k"}, {Compact(34_400), "34k"}, {Compact(-1_250_001), "−1.3M"},
		{Signed("3"), "+3"}, {Signed("−3"), "−3"}, {Signed("0.0"), "0.0"}, {Signed("0 kg"), "0 kg"}, {Signed(Absent), "–"},
		{Percent(0.254), "25%"}, {Percent(0.0123), "1.2%"}, {Percent(1), "100%"}, {Percent(0.997), "99.7%"}, {Percent(math.NaN()), "–"},
		{Change(200, 150), "−25%"}, {Change(100, 101), "+1%"}, {Change(0, 5), "–"},
		{Gap(8.14e-7), "8.1e-7"}, {Gap(1e-6), "1e-6"}, {Gap(0), "0"}, {Gap(2.5), "2.5"}, {Gap(math.NaN()), "–"},
		{Mass(999), "999 g"}, {Mass(-1500), "−1.5 kg"}, {Mass(2.5e7), "25 t"},
		{Money(1234, "EUR"), "1,230 EUR"}, {Money(5, ""), "5"},
		{Duration(0), "0 minutes"}, {Duration(0.25), "15 seconds"}, {Duration(1), "1 minute"}, {Duration(4.5), "4.5 minutes"},
		{Duration(100), "1 h 40 min"}, {Duration(119.7), "2 hours"},
		{Clock(6), "06:00"},
		{Count(1, "lane"), "1 lane"}, {Count(1.5, "day"), "1.5 days"}, {Count(0, "run"), "0 runs"},
		{List(nil), ""}, {List([]string{"a"}), "a"}, {List([]string{"a", "b", "c"}), "a, b and c"},
		{Few([]string{"a", "b"}, 2), "a and b"}, {Few([]string{"a", "b", "c", "d"}, 2), "a, b and 2 more"},
		{Capital("école"), "École"}, {Capital("广深"), "广深"}, {Capital(""), ""},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d: got %q, want %q", i, c[0], c[1])
		}
	}
}

func TestAboutReadsBackToThreeFigures(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	plain := strings.NewReplacer(",", "", "−", "-", " million", "e6", " billion", "e9")
	for range 2000 {
		v := math.Copysign(math.Pow(10, 2+9*random.Float64()), random.NormFloat64())
		if read, err := strconv.ParseFloat(plain.Replace(About(v)), 64); err != nil || math.Abs(read/v-1) > 0.005 {
			t.Fatalf("%v is written %q", v, About(v))
		}
	}
}
