// Package tune is temporary.
package tune

import (
	"os"
	"strconv"
	"strings"
)

var Names []string
var values []float64

func init() {
	for _, kv := range strings.Fields(os.Getenv("TUNE")) {
		k, v, _ := strings.Cut(kv, "=")
		f, _ := strconv.ParseFloat(v, 64)
		Names, values = append(Names, k), append(values, f)
	}
}

func F(name string, value float64) float64 {
	for i, k := range Names {
		if k == name {
			return values[i]
		}
	}
	return value
}
