package plot

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/ivlua/ivlua/interval"
)

// field is a function of two variables, sampled at the corners of size by size cells.
type field struct {
	size   int
	values []float64
}

func (s *scene) sample(size int, f func(point []float64) float64) field {
	values := make([]float64, 0, (size+1)*(size+1))
	point := make([]float64, 2)
	for j := range size + 1 {
		for i := range size + 1 {
			point[0], point[1] = s.window[0].at(float64(i)/float64(size)), s.window[1].at(float64(j)/float64(size))
			values = append(values, f(point))
		}
	}
	return field{size, values}
}

// corners returns a cell's values, anticlockwise from its lower left.
func (f field) corners(i, j int) [4]float64 {
	lower, upper := j*(f.size+1)+i, (j+1)*(f.size+1)+i
	return [4]float64{f.values[lower], f.values[lower+1], f.values[upper+1], f.values[upper]}
}

// at interpolates, at fractions of the axes below 1.
func (f field) at(u, v float64) float64 {
	i, s := math.Modf(u * float64(f.size))
	j, t := math.Modf(v * float64(f.size))
	c := f.corners(int(i), int(j))
	return (1-t)*(c[0]+s*(c[1]-c[0])) + t*(c[3]+s*(c[2]-c[3]))
}

// levels divides the feasible values by area, more finely towards the best, so
// that the bands show the basins whatever the scale of the function.
func (f field) levels(violation field) []float64 {
	var feasible, all []float64
	for k, v := range f.values {
		if math.IsNaN(v) {
			continue
		}
		if all = append(all, v); violation.values[k] <= 0 {
			feasible = append(feasible, v)
		}
	}
	if len(feasible) < len(all)/100+1 {
		feasible = all
	}
	if len(feasible) == 0 {
		return nil
	}
	slices.Sort(feasible)
	levels := make([]float64, contourLevels)
	for k := range levels {
		share := math.Pow(float64(k+1)/(contourLevels+1), 1.7)
		levels[k] = feasible[int(share*float64(len(feasible)))]
	}
	return slices.Compact(levels)
}

// contour traces a level by marching squares, through the cells that pass the test if there is one.
func (f field) contour(p *panel, level float64, test func(x, y interval.Interval) bool) (path vg.Path) {
	offsets := [4][2]float64{{0, 0}, {1, 0}, {1, 1}, {0, 1}}
	n := float64(f.size)
	side := func(a axis, i int) interval.Interval { return interval.New(a.at(float64(i)/n), a.at(float64(i+1)/n)) }
	crossings := make([]vg.Point, 0, 4)
	for j := range f.size {
		for i := range f.size {
			c := f.corners(i, j)
			if !isFinite(c[0]/4 + c[1]/4 + c[2]/4 + c[3]/4) {
				continue
			}
			crossings = crossings[:0]
			for k, from := range offsets {
				next := (k + 1) % 4
				if (c[k] > level) != (c[next] > level) {
					t, to := (level/2-c[k]/2)/(c[next]/2-c[k]/2), offsets[next]
					if math.IsNaN(t) { // the halves underflowed
						t = 0.5
					}
					crossings = append(crossings, p.place((float64(i)+from[0]+t*(to[0]-from[0]))/n, (float64(j)+from[1]+t*(to[1]-from[1]))/n))
				}
			}
			if len(crossings) == 0 || test != nil && !test(side(p.x, i), side(p.y, j)) {
				continue
			}
			for k := 0; k < len(crossings); k += 2 {
				path = append(path, segment(crossings[k], crossings[k+1])...)
			}
		}
	}
	return path
}
