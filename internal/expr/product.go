package expr

import "slices"

const (
	// maxFactors bounds how far a product is searched for like factors.
	maxFactors = 12
	// A constant beyond this size, or its inverse, stays where the user put it:
	// it may be what keeps a product from overflowing.
	maxMovedScale = 1e30
)

type factor struct {
	base     ID
	exponent int
}

// product returns a * b with its constants in front, so that 2*x*y and 3*y*x
// share x*y, and with like factors gathered into powers.
func (g *Graph) product(a, b ID) ID {
	scaleA, a := g.unscaled(a)
	scaleB, b := g.unscaled(b)
	scale := g.Mul(scaleA, scaleB)
	var space [maxFactors]factor
	factors, ok := g.appendFactors(space[:0], a, maxFactors)
	if ok {
		factors, ok = g.appendFactors(factors, b, maxFactors)
	}
	if ok {
		factors, ok = g.gatherFactors(factors)
	}
	if !ok {
		return g.Mul(g.Mul(a, b), scale)
	}
	result := g.Exact(1)
	for _, f := range factors {
		result = g.Mul(result, g.PowInt(f.base, f.exponent))
	}
	return g.Mul(result, scale)
}

// unscaled splits a node into a constant of moderate size and the rest.
func (g *Graph) unscaled(id ID) (scale, rest ID) {
	moderate := func(k ID) bool {
		return g.IsConst(k) && g.Value(k).Mig() > 1/maxMovedScale && g.Value(k).Mag() < maxMovedScale
	}
	switch n := g.Node(id); {
	case moderate(id):
		return id, g.Exact(1)
	case n.Op == Neg:
		return g.Exact(-1), n.A
	case n.Op == Mul && moderate(n.B):
		return n.B, n.A
	}
	return g.Exact(1), id
}

// appendFactors fails if the factors do not fit in the list's capacity.
func (g *Graph) appendFactors(list []factor, id ID, depth int) ([]factor, bool) {
	if n := g.Node(id); n.Op == Mul && !g.IsConst(n.B) && depth > 0 {
		list, ok := g.appendFactors(list, n.A, depth-1)
		if !ok {
			return nil, false
		}
		return g.appendFactors(list, n.B, depth-1)
	}
	base, exponent := g.power(id)
	if len(list) == cap(list) || exponent > maxIntPower {
		return nil, false
	}
	return append(list, factor{base, exponent}), true
}

// gatherFactors joins powers of one base, and x with log x. It reports whether it did either.
func (g *Graph) gatherFactors(factors []factor) ([]factor, bool) {
	count := len(factors)
	for i := 0; i < len(factors); i++ {
		for j := len(factors) - 1; j > i; j-- {
			if factors[j].base == factors[i].base {
				factors[i].exponent += factors[j].exponent
				factors = slices.Delete(factors, j, j+1)
			}
		}
	}
	for i, f := range factors {
		if n := g.Node(f.base); n.Op == Log && f.exponent == 1 {
			if j := slices.Index(factors, factor{n.A, 1}); j >= 0 {
				factors[i].base = g.Unary(XLogX, n.A)
				return slices.Delete(factors, j, j+1), true
			}
		}
	}
	return factors, len(factors) < count
}
