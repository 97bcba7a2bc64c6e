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
		return g.Mul(g.withSecondForm(a, b), scale)
	}
	result := g.Exact(1)
	for _, f := range factors {
		result = g.Mul(result, g.PowInt(f.base, f.exponent))
	}
	return g.Mul(result, scale)
}

// withSecondForm returns a * b, with a sharper form beside it where there is one.
func (g *Graph) withSecondForm(a, b ID) ID {
	for _, pair := range [...][2]ID{{a, b}, {b, a}} {
		if form := g.entropy(pair[0], pair[1], maxEntropyDepth); form != None {
			return g.Binary(Meet, form, g.Mul(a, b))
		}
	}
	return g.parabola(a, b)
}

// parabola returns a * b. If both are linear in one quantity, as in x*(1 - x), it
// adds the form with the square completed, which gives the exact range.
func (g *Graph) parabola(a, b ID) ID {
	product := g.Mul(a, b)
	if a == b || g.IsConst(a) || g.IsConst(b) || g.lineBase(a) != g.lineBase(b) {
		return product
	}
	x, half := g.lineBase(a), g.Exact(0.5)
	slopeA, offsetA := g.line(a, x)
	slopeB, offsetB := g.line(b, x)
	if g.Value(slopeA).Contains(0) || g.Value(slopeB).Contains(0) {
		return product
	}
	p, q := g.Div(offsetA, slopeA), g.Div(offsetB, slopeB) // (x + p)(x + q) = (x + (p + q)/2)² − ((p − q)/2)²
	square := g.Sub(g.PowInt(g.Add(x, g.Mul(g.Add(p, q), half)), 2), g.PowInt(g.Mul(g.Sub(p, q), half), 2))
	return g.Binary(Meet, product, g.Mul(square, g.Mul(slopeA, slopeB)))
}

// lineOperand returns the one operand that a node only shifts or scales by a constant, or None.
func (g *Graph) lineOperand(id ID) ID {
	switch n := g.Node(id); {
	case !g.Linear(id):
	case n.Op == Neg || g.IsConst(n.B):
		return n.A
	case g.IsConst(n.A):
		return n.B
	}
	return None
}

// lineBase strips a few shifts and scalings from a node.
func (g *Graph) lineBase(id ID) ID {
	for depth := 0; depth < 4 && g.lineOperand(id) != None; depth++ {
		id = g.lineOperand(id)
	}
	return id
}

// line returns the constants for which a node is slope·base + offset.
func (g *Graph) line(id, base ID) (slope, offset ID) {
	if id == base {
		return g.Exact(1), g.Exact(0)
	}
	n, operand := g.Node(id), g.lineOperand(id)
	slope, offset = g.line(operand, base)
	with := func(value ID) ID {
		if operand == n.A {
			return g.Rebuild(n, [3]ID{value, n.B})
		}
		return g.Rebuild(n, [3]ID{n.A, value})
	}
	switch {
	case n.Op == Sub && operand == n.B:
		slope = g.Neg(slope)
	case n.Op != Add && n.Op != Sub:
		slope = with(slope)
	}
	return slope, with(offset)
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
