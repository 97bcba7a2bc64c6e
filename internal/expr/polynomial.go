package expr

import (
	"cmp"
	"slices"

	"github.com/ivlua/ivlua/interval"
)

// power splits a node into a base and a whole exponent.
func (g *Graph) power(id ID) (base ID, exponent int) {
	if n := g.Node(id); n.Op == PowInt {
		return n.A, int(n.B)
	}
	return id, 1
}

// groupPolynomials replaces the terms that are powers of one base by a single term.
func (g *Graph) groupPolynomials(sum *Sum) (grouped bool) {
	g.asReciprocalPowers(sum.Terms)
	sorted, result := sum.Terms, sum.Terms[:0]
	slices.SortFunc(sorted, func(a, b Term) int {
		baseA, exponentA := g.power(a.Node)
		baseB, exponentB := g.power(b.Node)
		return cmp.Or(cmp.Compare(baseA, baseB), cmp.Compare(exponentB, exponentA))
	})
	sorted, grouped = addLikeTerms(sorted)
	for len(sorted) > 0 {
		base, _ := g.power(sorted[0].Node)
		count := 1
		for ; count < len(sorted); count++ {
			if next, _ := g.power(sorted[count].Node); next != base {
				break
			}
		}
		if count == 1 {
			result = append(result, sorted[0])
		} else {
			node, constant := g.centered(base, sorted[:count])
			result, sum.Offset = append(result, Term{interval.Point(1), node}), sum.Offset.Add(constant)
			grouped = true
		}
		sorted = sorted[count:]
	}
	sum.Terms = result
	return grouped
}

// addLikeTerms joins neighbours that are on one node, in place.
func addLikeTerms(terms []Term) (distinct []Term, joined bool) {
	distinct = terms[:0]
	for _, t := range terms {
		if last := len(distinct) - 1; last >= 0 && distinct[last].Node == t.Node {
			distinct[last].Coef = distinct[last].Coef.Add(t.Coef)
		} else {
			distinct = append(distinct, t)
		}
	}
	return distinct, len(distinct) < len(terms)
}

// asReciprocalPowers rewrites the terms c/x^k as c·(1/x)^k, where several have the
// same x. They then form a polynomial, and not infinity minus infinity as x nears zero.
func (g *Graph) asReciprocalPowers(terms []Term) {
	split := func(t Term) (coef interval.Interval, base ID, exponent int) {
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
	counts := make(map[ID]int)
	for _, t := range terms {
		if _, base, _ := split(t); base != None {
			counts[base]++
		}
	}
	for k, t := range terms {
		if coef, base, exponent := split(t); counts[base] > 1 {
			terms[k] = Term{coef, g.PowInt(g.Div(g.Exact(1), base), exponent)}
		}
	}
}

// polynomial returns the terms, which are falling powers of x, in two forms. The
// sum of powers is right about even powers. The other avoids infinity minus
// infinity, and for a quadratic it gives the exact range.
func (g *Graph) polynomial(x ID, terms []Term) ID {
	powers := g.Combine(interval.Point(0), terms)
	_, degree := g.power(terms[0].Node)
	a := g.Unknown(terms[0].Coef)
	if _, next := g.power(terms[1].Node); len(terms) == 2 && degree == 2*next && !terms[0].Coef.Contains(0) {
		shift := g.Div(g.Unknown(terms[1].Coef), g.Add(a, a))
		square := g.Sub(g.PowInt(g.Add(terms[1].Node, shift), 2), g.PowInt(shift, 2))
		return g.Binary(Meet, powers, g.Mul(square, a))
	}
	horner := a
	for _, t := range terms[1:] {
		_, next := g.power(t.Node)
		horner = g.Add(g.Mul(horner, g.PowInt(x, degree-next)), g.Unknown(t.Coef))
		degree = next
	}
	return g.Binary(Meet, powers, g.Mul(horner, g.PowInt(x, degree)))
}
