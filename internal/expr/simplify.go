package expr

// Simplify copies the roots into a new graph, rewritten so that their enclosures
// overestimate less: like terms and like factors are gathered, and a polynomial in
// one quantity or its inverse, or a term like x·log x, gets a second form. Where that
// gains nothing the user's order of operations stays, since it may be what makes a value exact.
func Simplify(from *Graph, roots []ID) (*Graph, []ID) {
	uses := from.Uses(roots...)
	g, room := new(Graph), countLive(uses)*9/8+16
	s := simplifier{g: g, walker: &Walker{g: g, marks: make([]uint32, room)}, gathered: make([]bool, room)}
	copies := make([]ID, from.Len())
	inSum := make([]bool, from.Len()) // its one user is a sum, which will flatten it
	for id := range ID(from.Len()) {
		if uses[id] > 0 && from.Linear(id) {
			operands, count := from.Node(id).Operands()
			for _, operand := range operands[:count] {
				inSum[operand] = uses[operand] == 1
			}
		}
	}
	for id := range ID(from.Len()) {
		if uses[id] == 0 {
			continue
		}
		copies[id] = s.copy(from, id, copies)
		if from.Linear(id) && !inSum[id] {
			copies[id] = s.gather(copies[id])
		}
	}
	result := make([]ID, len(roots))
	for k, root := range roots {
		result[k] = copies[root]
	}
	return g, result
}

type simplifier struct {
	g        *Graph
	walker   *Walker
	gathered []bool // sums already flattened; not opening them again keeps the pass linear
}

func (s *simplifier) copy(from *Graph, id ID, copies []ID) ID {
	n := from.Node(id)
	operands, count := n.Operands()
	for k := range count {
		operands[k] = copies[operands[k]]
	}
	switch n.Op {
	case Var:
		return s.g.Var(int(n.A))
	case Const:
		return s.g.Unknown(from.Value(id))
	case Mul:
		return s.g.product(operands[0], operands[1])
	case Power:
		if operands[0] == operands[1] && !s.g.IsConst(operands[0]) {
			return s.g.selfPower(operands[0])
		}
	}
	return s.g.Rebuild(n, operands)
}

// selfPower is a^a. As a general power, its enclosure would be [0, 1] on any side that reaches zero.
func (g *Graph) selfPower(a ID) ID {
	negative := g.Binary(Min, a, g.Exact(0))
	return g.Select(a, g.Pow(negative, negative), g.Binary(Meet, g.Pow(a, a), g.Unary(Exp, g.Unary(XLogX, a))))
}

func (s *simplifier) open(id ID) bool {
	return s.g.Linear(id) && (int(id) >= len(s.gathered) || !s.gathered[id])
}

// gather merges the like terms of a sum, and groups the powers of each quantity.
func (s *simplifier) gather(root ID) ID {
	g := s.g
	if sum := s.walker.Flatten(root, s.open); len(sum.Terms) > 1 || sum.Merged {
		terms, inverted := g.groupReciprocals(sum.Terms)
		if terms, grouped := g.groupPolynomials(terms); inverted || grouped || sum.Merged {
			root = g.Combine(sum.Offset, terms)
		}
	}
	// A scaled node stays open: it costs one step, and hides a like term if closed.
	if n := g.Node(root); n.Op == Add || n.Op == Sub || g.Linear(root) && g.Linear(n.A) {
		s.gathered = grown(s.gathered, g.Len())
		s.gathered[root] = true
	}
	return root
}
