package expr

import (
	"slices"

	"github.com/ivlua/ivlua/interval"
)

// groupReciprocals replaces the terms c/x^k that share an x by a single term. Its second
// form is a polynomial in 1/x, which is not infinity minus infinity as x nears zero.
// The first stays as written, since a quotient may be exact where 1/x is not.
func (g *Graph) groupReciprocals(terms []Term) (result []Term, grouped bool) {
	groups := make(map[ID][]Term)
	for _, t := range terms {
		if _, base, _ := g.reciprocal(t); base != None {
			groups[base] = append(groups[base], t)
		}
	}
	result = terms[:0]
	for _, t := range terms {
		switch _, base, _ := g.reciprocal(t); {
		case len(groups[base]) < 2:
			result = append(result, t)
		case groups[base][0].Node == t.Node:
			written := g.Combine(interval.Point(0), groups[base])
			result, grouped = append(result, Term{interval.Point(1), g.Binary(Meet, written, g.inInverse(base, groups[base]))}), true
		}
	}
	return result, grouped
}

// reciprocal reads a term as coef/base^exponent. The base is None if it has another form.
func (g *Graph) reciprocal(t Term) (coef interval.Interval, base ID, exponent int) {
	n := g.Node(t.Node)
	if n.Op != Div || !g.IsConst(n.A) || g.IsConst(n.B) {
		return t.Coef, None, 0
	}
	coef = t.Coef.Mul(g.Value(n.A))
	if below := g.Node(n.B); below.Op == Mul && g.IsConst(below.B) && !g.Value(below.B).Contains(0) {
		coef, n.B = coef.Div(g.Value(below.B)), below.A
	}
	base, exponent = g.power(n.B)
	return coef, base, exponent
}

// inInverse writes terms c/x^k as a polynomial in 1/x.
func (g *Graph) inInverse(x ID, terms []Term) ID {
	inverse, powers := g.Div(g.Exact(1), x), make([]Term, len(terms))
	for k, t := range terms {
		coef, _, exponent := g.reciprocal(t)
		powers[k] = Term{coef, g.PowInt(inverse, exponent)}
	}
	slices.SortStableFunc(powers, g.byFallingPower)
	return g.polynomial(inverse, powers)
}
