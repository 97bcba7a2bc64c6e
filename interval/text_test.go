package interval_test

import (
	"math"
	"math/big"
	"strconv"
	"strings"
	"testing"

	"github.com/ivlua/ivlua/interval"
)

func TestParseReadsEachForm(t *testing.T) {
	inf := math.Inf(1)
	for text, want := range map[string]Interval{
		"0.1": interval.New(0x1.9999999999999p-4, 0x1.999999999999ap-4), " +010 ": interval.Point(10),
		"-0": {}, "0X1.8P1": interval.Point(3), "0x1e": interval.Point(30), "010/04": interval.Point(2.5),
		".5e1": interval.Point(5), "5.": interval.Point(5), "1e-9999": interval.New(0, 0x1p-1074),
		"1e9999": interval.New(math.MaxFloat64, inf), "-Inf": interval.New(-inf, -math.MaxFloat64),
		"1.7976931348623158e308": interval.New(math.MaxFloat64, inf),
		"[1, inf]":               interval.New(1, inf), "[,2]": interval.New(-inf, 2), "[ ]": interval.Empty(),
	} {
		if got, err := interval.Parse(text); err != nil || !same(got, want) {
			t.Errorf("%q: got %v, %v, want %v", text, got, err, want)
		}
	}
}

func TestParseSaysWhatIsWrong(t *testing.T) {
	for cause, texts := range map[string][]string{
		"want a number": {"", ".", "nan", "1_0", "0b1", "--1", "1e", "1e+-2", "1.2.3", "1p3", "0x", "1/2/3", "[1,2,3]", "1 2"},
		"does not end":  {"[1, 2", "[1,2]x"},
		"above":         {"[2, 1]", "[1.00000000000000000002, 1.00000000000000000001]"},
		"no real":       {"[inf]", "[inf, 1]", "[,-inf]"},
		"zero":          {"1/0"},
		"exponent":      {"1e10001", "0x1p-99999999999999999999999"},
		"limited to":    {strings.Repeat("1", 1<<20)},
	} {
		for _, text := range texts {
			if got, err := interval.Parse(text); err == nil || !strings.Contains(err.Error(), cause) || !got.IsEmpty() {
				t.Errorf("%.40q: got %v, %v, want an error with %q", text, got, err, cause)
			}
		}
	}
}

func TestParseIsTightest(t *testing.T) {
	random := newSource()
	for range samples {
		text := strconv.FormatFloat(random.float(), 'e', random.IntN(30), 64)
		exact, _, _ := big.ParseFloat(text, 10, 4000, big.ToNearestEven)
		if got, err := interval.Parse(text); err != nil || !same(got, tightest(exact)) {
			t.Fatalf("%s: got %v, %v", text, got, err)
		}
	}
}

func TestTextRoundsOutward(t *testing.T) {
	for want, got := range map[string]string{
		"[0.1, 0.10000000000000001]": interval.Point(0.1).String(),
		"[-1.01, -1]":                interval.Point(-1.001).Text(3),
		"[999, 1000]":                interval.Point(999.5).Text(3),
		"[1.2e-5, 1.3e7]":            interval.New(1.25e-5, 1.25e7).Text(2),
		"[0, 0.0002]":                interval.New(0, 1.5e-4).Text(-1),
		"[-inf, inf]":                interval.Entire().String(),
		"[empty]":                    interval.Empty().String(),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	random := newSource()
	for range samples {
		x, digits := random.around(random.float()), 1+random.IntN(20)
		back, err := interval.Parse(x.Text(digits))
		if err != nil || !encloses(back, x) || digits >= 17 && excess(back, x) > 1 {
			t.Fatalf("%v came back from %s as %v, %v", x, x.Text(digits), back, err)
		}
	}
}

func TestTypedIsExactOnlyAtShortestDecimals(t *testing.T) {
	random := newSource()
	for range 10 * samples {
		x := random.float()
		if random.IntN(2) == 0 {
			x = math.Ldexp(float64(random.Int64N(2<<random.IntN(53))), random.IntN(50)-30)
		}
		want := interval.New(math.Nextafter(x, math.Inf(-1)), math.Nextafter(x, math.Inf(1)))
		decimal, _, _ := big.ParseFloat(strconv.FormatFloat(x, 'e', -1, 64), 10, 2000, big.ToNearestEven)
		if decimal.Cmp(big.NewFloat(x)) == 0 {
			want = interval.Point(x)
		}
		if got := interval.Typed(x); !same(got, want) {
			t.Fatalf("%v: got %v, want %v", x, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"0.1", "[-0x1.8p1, 2/3]", "[,inf]", "1e-400", "[empty]"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		x, err := interval.Parse(text)
		if !wellFormed(x) || err != nil && !x.IsEmpty() {
			t.Fatalf("got %v, %v", x, err)
		}
		if back, err := interval.Parse(x.String()); err != nil || !encloses(back, x) {
			t.Fatalf("%v came back as %v, %v", x, back, err)
		}
		// strconv loses the count of more than 800 digits.
		nearest, floatErr := strconv.ParseFloat(text, 64)
		if err == nil && floatErr == nil && len(text) < 800 && nearest != x.Lo && nearest != x.Hi {
			t.Fatalf("%v is not an end of %v", nearest, x)
		}
	})
}
