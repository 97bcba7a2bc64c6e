package lp

import (
	"math"

	"github.com/ivlua/ivlua/internal/scratch"
)

// The simplex sees each column with a range near 1, each row with a largest
// coefficient near 1, and likewise the cost, so that fixed tolerances make
// sense. All factors are powers of two.

// A range above wide may only stand in for infinity, and make a poor scale.
const wide = 1024

// powerOfTwo returns the largest one that is at most x, kept far enough from
// overflow and underflow to be inverted.
func powerOfTwo(x float64) float64 {
	const exponentBits = 0x7ff << 52
	return math.Float64frombits(math.Float64bits(clamp(x, 0x1p-1000, 0x1p1000)) & exponentBits)
}

func clamp(x, lo, hi float64) float64 {
	if x > hi {
		return hi
	}
	if x >= lo {
		return x
	}
	return lo
}

func (c *column) keepsScale() bool {
	if c.scale == 0 {
		return c.lo == c.origin && c.hi == c.origin
	}
	return c.hi-c.lo <= 16*c.firstRange && math.Abs(clamp(c.origin, c.lo, c.hi)-c.origin) <= 16*c.firstRange
}

func (c *column) limits() limits {
	if c.scale == 0 {
		return limits{tolerance: feasibility}
	}
	return limits{lo: (c.lo - c.origin) / c.scale, hi: (c.hi - c.origin) / c.scale, tolerance: feasibility}
}

// scaleColumns restarts the simplex. A fixed column gets the scale zero, and so
// drops out of the rows.
func (s *Solver) scaleColumns() {
	anyWide := false
	for j := range s.columns {
		c := &s.columns[j]
		c.origin, c.firstRange, c.scale = clamp(0, c.lo, c.hi), c.hi-c.lo, 0
		if c.firstRange > 0 {
			c.scale = powerOfTwo(c.firstRange)
		}
		anyWide = anyWide || c.firstRange > wide
	}
	if anyWide {
		s.scaleWideColumns()
	}
	s.restart(len(s.columns))
	for j := range s.columns {
		s.setLimits(j, s.columns[j].limits())
	}
}

// scaleWideColumns gives each wide column the geometric mean, over its rows, of
// the distance at which it alone outweighs the row's bounds and narrow columns.
// If any such distance is near the column's range, the range is trusted after all.
func (s *Solver) scaleWideColumns() {
	n, trusted := len(s.columns), math.Inf(1)
	s.point = scratch.Zeros(s.point, 2*n)
	exponents, counts := s.point[:n], s.point[n:]
	for _, r := range s.rows {
		terms := s.terms[r.first:r.end]
		shift, weight := 0.0, 0.0
		for _, t := range terms {
			c := &s.columns[t.index]
			shift += t.value * c.origin
			if c.firstRange <= wide {
				weight += math.Abs(t.value) * c.firstRange
			}
		}
		for _, bound := range [...]float64{r.lo, r.hi} {
			if finite(bound) {
				weight += math.Abs(bound - shift)
			}
		}
		for _, t := range terms {
			span, reach := s.columns[t.index].firstRange, weight/math.Abs(t.value)
			if span <= wide || weight == 0 {
				continue
			}
			_, exponent := math.Frexp(reach)
			exponents[t.index] += float64(exponent)
			counts[t.index]++
			if span/64 < reach && reach/64 < span {
				counts[t.index] = trusted
			}
		}
	}
	for j := range s.columns {
		c := &s.columns[j]
		if c.firstRange <= wide || counts[j] == trusted {
			continue
		}
		reach := math.Ldexp(1, int(exponents[j]/max(counts[j], 1)))
		if finite(c.firstRange) {
			reach = max(16*reach, 1)
		}
		c.scale = min(c.scale, powerOfTwo(reach))
	}
}

// scaleNewRows hands the simplex the rows that it has not seen.
func (s *Solver) scaleNewRows() {
	for i := len(s.constraints) - s.n; i < len(s.rows); i++ {
		r := &s.rows[i]
		first := len(s.byRow)
		shift, shiftSize, largest := 0.0, 0.0, 0.0
		for _, t := range s.terms[r.first:r.end] {
			c := &s.columns[t.index]
			shift += t.value * c.origin
			shiftSize += math.Abs(t.value * c.origin)
			if value := t.value * c.scale; value != 0 {
				s.byRow = append(s.byRow, term{t.index, value})
				if size := math.Abs(value); size > largest {
					largest = size
				}
			}
		}
		r.scale = 1
		if largest > 0 {
			r.scale = 1 / powerOfTwo(largest)
		}
		for k := first; k < len(s.byRow); k++ {
			s.byRow[k].value *= r.scale
		}
		// In a thin box far from zero, the rounding of the shift can dwarf the
		// usual tolerance.
		s.addConstraint(first, limits{
			lo:        (r.lo - shift) * r.scale,
			hi:        (r.hi - shift) * r.scale,
			tolerance: feasibility + 0x1p-52*shiftSize*r.scale,
		})
	}
}

// scaleCost returns the factor that it divided the cost by.
func (s *Solver) scaleCost(cost []float64) float64 {
	largest := 0.0
	for j, c := range cost {
		s.cost[j] = c * s.columns[j].scale
		if size := math.Abs(s.cost[j]); size > largest {
			largest = size
		}
	}
	scale := powerOfTwo(largest)
	recip := 1 / scale
	for j := range s.cost {
		s.cost[j] *= recip
	}
	return scale
}

// unscale fills in the results. It reports false if overflow has spoilt them.
func (s *Solver) unscale(status Status, cost []float64, costScale float64) (ok bool) {
	ok = true
	s.point, s.value = s.point[:0], 0
	for j := range s.columns {
		c, scaled := &s.columns[j], &s.constraints[j]
		x := c.origin + c.scale*scaled.level
		switch {
		case !finite(x):
			x, ok = c.origin, false
		case scaled.level <= scaled.lo:
			x = c.lo
		case scaled.level >= scaled.hi:
			x = c.hi
		}
		x = clamp(x, c.lo, c.hi)
		s.point = append(s.point, x)
		s.value += cost[j] * x
	}

	s.duals = scratch.Zeros(s.duals, len(s.rows))
	multipliers, factor := s.multipliers, costScale
	if status == Infeasible {
		// The conflicting constraint is a combination of the active ones.
		multipliers, factor = s.pivotRow, -s.conflictSide
		ok = s.setDual(s.conflict, s.conflictSide) && ok
	}
	for q, multiplier := range multipliers {
		if math.Abs(multiplier) > negligible {
			ok = s.setDual(s.active[q].constraint, multiplier*factor) && ok
		}
	}
	s.work += int64(4*s.n + len(s.rows)/vectorLanes)
	return ok
}

// setDual records a constraint's multiplier if it is a row's, and of a sign that
// leans on a finite bound. It reports whether the multiplier is finite.
func (s *Solver) setDual(constraint int, multiplier float64) bool {
	if constraint < s.n {
		return true
	}
	r := &s.rows[constraint-s.n]
	y := multiplier * r.scale
	if finite(y) && (y > 0 && finite(r.lo) || y < 0 && finite(r.hi)) {
		s.duals[constraint-s.n] = y
	}
	return finite(y)
}
