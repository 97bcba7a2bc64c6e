package lang

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

// guardTruth makes it an error for register r to hold a recorded comparison. It
// compares r with a userdata that shares their __eq. That costs one instruction
// for any other value, and for them it calls __eq, which raises the error.
func (c *compiler) guardTruth(r int) int {
	c.emit(lua.OP_EQ, 0, r, truthConstant|constantBit)
	return r
}

// isPlainEquality reports whether node is == or ~= with nil or a string. These
// are never recorded, so the machine can decide them.
func isPlainEquality(node *ast.RelationalOpExpr) bool {
	plain := func(e ast.Expr) bool {
		switch e.(type) {
		case *ast.NilExpr, *ast.StringExpr:
			return true
		}
		return false
	}
	return (node.Operator == "==" || node.Operator == "~=") && (plain(node.Lhs) || plain(node.Rhs))
}

// comparison pushes a comparison's value: a boolean, or a recorded comparison.
func (c *compiler) comparison(node *ast.RelationalOpExpr) {
	if !isPlainEquality(node) {
		c.callHelper(node, c.helpers.compare[Relation(node.Operator)], node.Lhs, node.Rhs)
		return
	}
	holds := c.branch(node, true)
	r := c.reserve(1)
	c.emit(lua.OP_LOADBOOL, r, 0, 1) // and skip the next
	c.aim(c.here(), holds...)
	c.emit(lua.OP_LOADBOOL, r, 1, 0)
}

// logicalParts flattens a and b and c ..., so a chain may have any length.
func logicalParts(node *ast.LogicalOpExpr) []ast.Expr {
	var parts []ast.Expr
	for {
		parts = append(parts, node.Rhs)
		left, ok := node.Lhs.(*ast.LogicalOpExpr)
		if !ok || left.Operator != node.Operator {
			parts = append(parts, node.Lhs)
			slices.Reverse(parts)
			return parts
		}
		node = left
	}
}

// logical pushes the value of a chain of and, or of or.
func (c *compiler) logical(node *ast.LogicalOpExpr) {
	parts := logicalParts(node)
	var decided []int
	for _, part := range parts[:len(parts)-1] {
		r := c.push(part)
		decided = append(decided, c.test(r, node.Operator == "or"))
		c.free = r
	}
	c.push(parts[len(parts)-1])
	c.aim(c.here(), decided...)
}

// test emits a jump that is taken if the truth of register r is when.
func (c *compiler) test(r int, when bool) int {
	c.emit(lua.OP_TEST, c.guardTruth(r), 0, boolToInt(when))
	return c.jump(lua.OP_JMP, 0)
}

// branch emits jumps that are taken if the truth of e is when, and returns them.
func (c *compiler) branch(e ast.Expr, when bool) []int {
	c.enter(e)
	defer func(free int) { c.free = free; c.leave() }(c.free)
	switch node := e.(type) {
	case *ast.UnaryNotOpExpr:
		return c.branch(node.Expr, !when)
	case *ast.LogicalOpExpr:
		parts, decisive := logicalParts(node), node.Operator == "or"
		var early []int
		for _, part := range parts[:len(parts)-1] {
			early = append(early, c.branch(part, decisive)...)
		}
		jumps := c.branch(parts[len(parts)-1], when)
		if decisive == when {
			return append(early, jumps...)
		}
		c.aim(c.here(), early...)
		return jumps
	case *ast.RelationalOpExpr:
		if isPlainEquality(node) {
			c.emit(lua.OP_EQ, boolToInt(when == (node.Operator == "==")), c.operand(node.Lhs), c.operand(node.Rhs))
			return []int{c.jump(lua.OP_JMP, 0)}
		}
	}
	return []int{c.test(c.register(e), when)}
}

func boolToInt(b bool) int {
	if b {
		return 1
	}
	return 0
}
