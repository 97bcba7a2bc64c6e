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
// It works in place.
func (g *Graph) groupPolynomials(terms []Term) (result []Term, grouped bool) {
	sorted, result := terms, terms[:0]
	slices.SortFunc(sorted, g.byFallingPower)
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
			result = append(result, Term{interval.Point(1), g.centered(base, sorted[:count])})
			grouped = true
		}
		sorted = sorted[count:]
	}
	return result, grouped
}

// byFallingPower orders terms by their bases, and then with the highest power first.
func (g *Graph) byFallingPower(a, b Term) int {
	baseA, exponentA := g.power(a.Node)
	baseB, exponentB := g.power(b.Node)
	return cmp.Or(cmp.Compare(baseA, baseB), cmp.Compare(exponentB, exponentA))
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
