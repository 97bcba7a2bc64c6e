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
	sorted, result := sum.Terms, sum.Terms[:0]
	slices.SortFunc(sorted, func(a, b Term) int {
		baseA, exponentA := g.power(a.Node)
		baseB, exponentB := g.power(b.Node)
		return cmp.Or(cmp.Compare(baseA, baseB), cmp.Compare(exponentB, exponentA))
	})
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
