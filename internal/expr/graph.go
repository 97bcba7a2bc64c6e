// Package expr is the expression graph under a tape, and the passes over it:
// simplifying, differentiating and grading regularity.
//
// A node comes after its operands, so every pass is a loop and no depth of
// nesting can overflow a stack. A rewrite keeps both the function and its domain.
package expr

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ivlua/ivlua/interval"
)

// ID is a node's place in its graph.
type ID int32

// None stands where there is no node, such as for a derivative that is zero.
const None ID = -1

// Node is one operation. Operands that the op does not use are zero.
type Node struct {
	Op      Op
	A, B, C ID
}

// Operands returns the operands that are nodes, in the first n places.
func (n Node) Operands() (operands [3]ID, count int) {
	return [3]ID{n.A, n.B, n.C}, n.Op.Arity()
}

type entry struct {
	Node
	value int32 // index into values if the node is a constant, else -1
	total bool  // defined for all values of the variables
}

// Graph holds expressions, with one node for each distinct subexpression.
// The zero value is empty. Reading is safe from many goroutines; adding is not.
type Graph struct {
	nodes  []entry
	values []interval.Interval
	table  []ID // open addressing; a slot holds an ID plus one
}

// Len is the number of nodes.
func (g *Graph) Len() int { return len(g.nodes) }

// Node returns a node. Every constant reads as a Const, however it was made.
func (g *Graph) Node(id ID) Node {
	if g.IsConst(id) {
		return Node{Op: Const}
	}
	return g.nodes[id].Node
}

// IsConst reports whether a node is a constant that is surely defined.
func (g *Graph) IsConst(id ID) bool { return g.nodes[id].value >= 0 }

// Value encloses a constant node.
func (g *Graph) Value(id ID) interval.Interval { return g.values[g.nodes[id].value] }

// Total reports whether a node is surely defined at every point.
func (g *Graph) Total(id ID) bool { return g.nodes[id].total }

// Is reports whether a node is exactly the number x.
func (g *Graph) Is(id ID, x float64) bool {
	return g.IsConst(id) && g.Value(id) == interval.Interval{Lo: x, Hi: x}
}

// Clone returns a copy that can grow on its own, with the same IDs.
func (g *Graph) Clone() *Graph {
	return &Graph{slices.Clone(g.nodes), slices.Clone(g.values), slices.Clone(g.table)}
}

// CloneWithRoom is [Graph.Clone] for a copy that is about to gain that many nodes.
// On a large graph, growing by steps would take several times the memory.
func (g *Graph) CloneWithRoom(nodes int) *Graph {
	clone := &Graph{nodes: append(make([]entry, 0, g.Len()+nodes), g.nodes...), values: slices.Clone(g.values)}
	clone.rehash(cap(clone.nodes))
	return clone
}

// DropIndex frees the memory that only adding nodes needs. Adding one builds it again.
func (g *Graph) DropIndex() { g.table = nil }

// Var returns the variable numbered i.
func (g *Graph) Var(i int) ID { return g.intern(Node{Op: Var, A: ID(i)}) }

// How a Const node was made, in its field C.
const (
	exactConst ID = iota
	typedConst
	unknownConst
)

// Exact returns the finite double x itself.
func (g *Graph) Exact(x float64) ID {
	if x == 0 {
		x = 0 // one node for both zeros
	}
	return g.number(x, exactConst, interval.Interval{Lo: x, Hi: x})
}

// Typed returns the real that was typed as the finite double x. Equal doubles
// stand for the same real.
func (g *Graph) Typed(x float64) ID {
	v := interval.Typed(x)
	if v.IsPoint() {
		return g.Exact(x)
	}
	return g.number(x, typedConst, v)
}

// Unknown returns a new constant somewhere in v, which must not be empty.
// It is never taken to equal another, unless v is a single point.
func (g *Graph) Unknown(v interval.Interval) ID {
	if v.IsPoint() {
		return g.Exact(v.Lo)
	}
	key := Node{Op: Const, A: ID(len(g.nodes)), C: unknownConst}
	slot, _ := g.find(key)
	return g.insertConst(slot, key, v)
}

func (g *Graph) number(x float64, kind ID, v interval.Interval) ID {
	pattern := math.Float64bits(x)
	key := Node{Op: Const, A: ID(pattern >> 32), B: ID(pattern), C: kind}
	slot, id := g.find(key)
	if id != None {
		return id
	}
	return g.insertConst(slot, key, v)
}

// intern returns the node equal to n, adding it if need be. A folded constant
// keeps n as its key: two constants are one only if they were made alike, never
// because their enclosures agree.
func (g *Graph) intern(n Node) ID {
	slot, id := g.find(n)
	if id != None {
		return id
	}
	operands, count := n.Operands()
	constant := count > 0
	total := n.Op.total() || n.Op == Div && g.IsConst(n.B) && !g.Value(n.B).Contains(0)
	for _, operand := range operands[:count] {
		constant = constant && g.IsConst(operand)
		total = total && g.Total(operand)
	}
	if constant {
		if v, ok := fold(n, g.Value(n.A), g.Value(operands[count-1])); ok {
			if v.IsPoint() {
				return g.Exact(v.Lo)
			}
			return g.insertConst(slot, n, v)
		}
	}
	return g.insert(slot, entry{Node: n, value: -1, total: total})
}

func (g *Graph) insertConst(slot int, key Node, v interval.Interval) ID {
	g.values = append(g.values, v)
	return g.insert(slot, entry{Node: key, value: int32(len(g.values) - 1), total: true})
}

func (g *Graph) insert(slot int, e entry) ID {
	if len(g.nodes) == cap(g.nodes) {
		g.nodes = slices.Grow(g.nodes, len(g.nodes)) // doubling copies less than append would
	}
	g.nodes = append(g.nodes, e)
	g.table[slot] = ID(len(g.nodes))
	return ID(len(g.nodes) - 1)
}

// find returns the node equal to n, or None and the free slot where it belongs.
func (g *Graph) find(n Node) (slot int, id ID) {
	if 2*len(g.nodes) >= len(g.table) {
		g.rehash(len(g.nodes))
	}
	// Nothing uses the latest node yet. Knowing that saves a cache miss at each occupied slot.
	latest, arity := ID(len(g.nodes)-1), n.Op.Arity()
	isNew := arity > 0 && n.A == latest || arity > 1 && n.B == latest
	mask := len(g.table) - 1
	for slot = hash(n) & mask; g.table[slot] != 0; slot = (slot + 1) & mask {
		if id = g.table[slot] - 1; !isNew && g.nodes[id].Node == n {
			return slot, id
		}
	}
	return slot, None
}

// rehash makes a table that stays under half full with that many nodes.
func (g *Graph) rehash(nodes int) {
	g.table = make([]ID, max(256, 2<<bits.Len(uint(nodes))))
	mask := len(g.table) - 1
	for id := range g.nodes {
		slot := hash(g.nodes[id].Node) & mask
		for g.table[slot] != 0 {
			slot = (slot + 1) & mask
		}
		g.table[slot] = ID(id + 1)
	}
}

func hash(n Node) int {
	h := (uint64(uint32(n.A))<<32 | uint64(uint32(n.B))) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32 ^ uint64(uint32(n.C))<<8 ^ uint64(n.Op)) * 0xd6e8feb86659fd93
	return int(h >> 33)
}

// Reachable marks the nodes that the roots depend on, the roots included.
// A root may be None.
func (g *Graph) Reachable(roots ...ID) []bool {
	live := make([]bool, len(g.nodes))
	for _, root := range roots {
		if root != None {
			live[root] = true
		}
	}
	for id := ID(len(live) - 1); id >= 0; id-- {
		if live[id] {
			operands, count := g.Node(id).Operands()
			for _, operand := range operands[:count] {
				live[operand] = true
			}
		}
	}
	return live
}

// countLive counts the nodes that have a use.
func countLive(uses []int32) (count int) {
	for _, n := range uses {
		count += int(min(n, 1))
	}
	return count
}

// Uses counts, for each node, the places where the roots use it. Being a root is one.
func (g *Graph) Uses(roots ...ID) []int32 {
	uses := make([]int32, len(g.nodes))
	for _, root := range roots {
		uses[root]++
	}
	for id := ID(len(uses) - 1); id >= 0; id-- {
		if uses[id] > 0 {
			operands, count := g.Node(id).Operands()
			for _, operand := range operands[:count] {
				uses[operand]++
			}
		}
	}
	return uses
}
