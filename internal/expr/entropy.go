package expr

// maxEntropyDepth is how many sums and scalings may lie between a product and its logarithm.
const maxEntropyDepth = 3

// entropy writes x * factor by way of XLogX, if the factor holds the logarithm of x
// or of a multiple of it. As a plain product, that is 0·∞ wherever x reaches zero.
// Otherwise it returns None.
func (g *Graph) entropy(x, factor ID, depth int) ID {
	switch n := g.Node(factor); {
	case n.Op == Log || n.Op == Log2 || n.Op == Log10:
		form := g.timesLog(x, n.A)
		if base := logBases[n.Op]; form != None && base != 0 {
			return g.Div(form, g.Unary(Log, g.Exact(base)))
		}
		return form
	case depth == 0 || !g.Linear(factor):
		return None
	case n.Op == Add || n.Op == Sub:
		a, b := g.entropy(x, n.A, depth-1), g.entropy(x, n.B, depth-1)
		switch {
		case a == None && b == None:
			return None
		case a == None:
			a = g.Mul(x, n.A)
		case b == None:
			b = g.Mul(x, n.B)
		}
		return g.Binary(n.Op, a, b)
	default: // a scaling
		form := g.entropy(x, n.A, depth-1)
		if form == None {
			return None
		}
		return g.Rebuild(n, [3]ID{form, n.B})
	}
}

var logBases = [...]float64{Log2: 2, Log10: 10}

// timesLog returns x·log(u) where u is x, x·r, x/r or r/x, and otherwise None. Each
// form has the same domain, since x and r are not zero wherever u is positive.
func (g *Graph) timesLog(x, u ID) ID {
	switch n := g.Node(u); {
	case u == x:
		return g.Unary(XLogX, u)
	case n.Op == Mul && n.A == x:
		return g.Div(g.Unary(XLogX, u), n.B)
	case n.Op == Mul && n.B == x:
		return g.Div(g.Unary(XLogX, u), n.A)
	case n.Op == Div && n.A == x:
		return g.Mul(g.Unary(XLogX, u), n.B)
	case n.Op == Div && n.B == x:
		return g.Neg(g.Mul(g.Unary(XLogX, g.Div(x, n.A)), n.A))
	}
	return None
}
