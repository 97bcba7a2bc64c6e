package bnb

import (
	"errors"
	"math"

	"github.com/ivlua/ivlua/internal/expr"
	"github.com/ivlua/ivlua/internal/model"
	"github.com/ivlua/ivlua/interval"
	"github.com/ivlua/ivlua/tape"
)

func (p *Problem) validate() error {
	switch {
	case p == nil:
		return errors.New("there is no problem to solve")
	case p.err != nil:
		return p.err
	case p.goal == NoGoal:
		return errors.New("there is nothing to solve: call minimize, maximize or find_roots")
	case len(p.recording().Names()) != len(p.variables):
		return errors.New("a variable was added to the problem's tape, and so has no bounds: add it to the problem")
	}
	return nil
}

func (p *Problem) recording() *expr.Recording { return (*expr.Recording)(&p.tape) }

func nodeOf(x tape.Expr) expr.ID { return expr.Ref(x).ID() }

// compile turns the problem into a minimization or a system, and notes in the result what it relaxed.
// It may give up, and return nil, once stop is closed.
func (p *Problem) compile(eqTol float64, result *Result, stop <-chan struct{}) *model.Model {
	g := p.recording().Graph().Clone() // solving leaves the problem as it was, and free to change afterwards
	var constraints []model.Constraint
	for _, f := range p.equations {
		constraints = append(constraints, equality(nodeOf(f), 0))
	}
	var whole []bool
	type statement struct {
		relation    tape.Relation
		left, right expr.ID
	}
	stated := make(map[statement]int) // the places of the constraints
	for _, c := range p.constraints {
		left, right := nodeOf(c.Left), nodeOf(c.Right)
		node := g.Sub(left, right)
		atMost := func(outer, inner float64) model.Constraint {
			return model.Constraint{Node: node, Outer: interval.New(math.Inf(-1), outer), Inner: interval.New(math.Inf(-1), inner)}
		}
		if c.Relation == tape.Less && whole == nil {
			whole = p.wholeNodes()
		}
		at, mirrored := stated[statement{c.Relation, right, left}]
		if mirrored && c.Relation != tape.Less {
			// The pair leaves no interior, and only as one equality can a point be proved to meet it.
			if c.Relation == tape.LessEq {
				constraints[at] = equality(constraints[at].Node, 0)
			}
			continue
		}
		switch stated[statement{c.Relation, left, right}] = len(constraints); {
		case c.Relation == tape.Equal:
			constraints, result.EqTol = append(constraints, equality(node, eqTol)), eqTol
		case c.Relation == tape.LessEq:
			constraints = append(constraints, atMost(0, 0))
		case whole[left] && whole[right]:
			constraints = append(constraints, atMost(-1, -1))
		case p.goal == FindRoots:
			constraints = append(constraints, atMost(0, -math.SmallestNonzeroFloat64))
		default:
			constraints, result.StrictClosed = append(constraints, atMost(0, 0)), true
		}
	}

	roots := make([]expr.ID, len(constraints), len(constraints)+1)
	for j, c := range constraints {
		roots[j] = c.Node
	}
	switch p.goal {
	case Minimize:
		roots = append(roots, nodeOf(p.objective))
	case Maximize:
		roots = append(roots, g.Neg(nodeOf(p.objective)))
	}
	variables := make([]model.Variable, len(p.variables))
	for i, v := range p.variables {
		variables[i] = model.Variable{Lower: v.Lower, Upper: v.Upper, Integer: v.Integer}
	}
	return model.Abandonable(g, &stop, func() *model.Model {
		g, roots := expr.Simplify(g, roots)
		for j := range constraints {
			constraints[j].Node = roots[j]
		}
		objective := expr.None
		if len(roots) > len(constraints) {
			objective = roots[len(constraints)]
		}
		return model.New(g, variables, constraints, objective)
	})()
}

// equality returns |node| <= tolerance, where the tolerance too is a typed number.
func equality(node expr.ID, tolerance float64) model.Constraint {
	t := interval.Typed(tolerance)
	return model.Constraint{Node: node, Outer: interval.New(-t.Hi, t.Hi), Inner: interval.New(-t.Lo, t.Lo), Equality: true}
}

// wholeNodes marks the nodes built from integer variables and whole numbers by sums and products.
func (p *Problem) wholeNodes() []bool {
	g := p.recording().Graph()
	whole := make([]bool, g.Len())
	for id := range expr.ID(g.Len()) {
		switch n := g.Node(id); n.Op {
		case expr.Var: // a reader may keep other variables on the tape, which no row uses
			whole[id] = int(n.A) < len(p.variables) && p.variables[n.A].Integer
		case expr.Const:
			v := g.Value(id)
			whole[id] = v.IsPoint() && v.Lo == math.Floor(v.Lo)
		case expr.Neg, expr.PowInt:
			whole[id] = whole[n.A]
		case expr.Add, expr.Sub, expr.Mul:
			whole[id] = whole[n.A] && whole[n.B]
		}
	}
	return whole
}
