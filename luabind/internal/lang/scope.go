package lang

import (
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// gopher-lua cuts a closure off from its locals after an error, a goto or some
// breaks, because it closes the wrong upvalues. So our code never leaves one
// open. A closure copies the locals it uses at the moment it is made. A local
// that is both captured and assigned lives in a cell, a table of one item, and
// it is the cell that is copied.

// variable is one declaration of a local.
type variable struct {
	name     string
	owner    *function
	register int
	inCell   bool
	lasting  *lua.LTable // the cell of a session's local, made before the code runs

	previous *variable // declared just before, and still in sight
	shadowed *variable // of the same name

	captured, assigned bool
}

// cellsNeeded returns nil if no variable needs a cell.
func cellsNeeded(declared []*variable) []bool {
	inCell := make([]bool, len(declared))
	for i, v := range declared {
		inCell[i] = v.captured && v.assigned
	}
	if !slices.Contains(inCell, true) {
		return nil
	}
	return inCell
}

// block is a stretch of code with its own locals and labels.
type block struct {
	parent *block
	scope  *variable // as it was on entry
	free   int       // likewise
	isLoop bool
	breaks []int
	labels map[string]int
	gotos  map[string][]pendingGoto
}

// pendingGoto is a jump to a label not yet seen.
type pendingGoto struct{ pc, line, free int }

func (c *compiler) openBlock() *block {
	c.block = &block{parent: c.block, scope: c.scope, free: c.free}
	return c.block
}

func (c *compiler) closeBlock() {
	b := c.block
	for ; c.scope != b.scope; c.scope = c.scope.previous {
		c.visible[c.scope.name] = c.scope.shadowed
	}
	c.block, c.free = b.parent, b.free
	lost, lostLine := "", 0
	for label, jumps := range b.gotos {
		for _, jump := range jumps {
			if b.parent != nil {
				jump.free = b.free
				b.parent.await(label, jump)
			} else if lost == "" || jump.line < lostLine || jump.line == lostLine && label < lost {
				lost, lostLine = label, jump.line
			}
		}
	}
	if lost != "" {
		c.line = lostLine
		c.fail("no visible label '%s' for goto", lost)
	}
}

func (b *block) await(label string, jump pendingGoto) {
	if b.gotos == nil {
		b.gotos = map[string][]pendingGoto{}
	}
	b.gotos[label] = append(b.gotos[label], jump)
}

func (c *compiler) gotoLabel(label string) {
	for b := c.block; b != nil; b = b.parent {
		if target, behind := b.labels[label]; behind {
			c.poll()
			c.aim(target, c.jump(lua.OP_JMP, 0))
			return
		}
	}
	c.block.await(label, pendingGoto{c.jump(lua.OP_JMP, 0), c.line, c.free})
}

// label places a label. The block's locals have ended at one that comes last.
func (c *compiler) label(name string, last bool) {
	b := c.block
	if _, taken := b.labels[name]; taken {
		c.fail("label '%s' is already defined", name)
	}
	if b.labels == nil {
		b.labels = map[string]int{}
	}
	b.labels[name] = c.here()
	for _, jump := range b.gotos[name] {
		if jump.free < c.free && !last {
			c.line = jump.line
			c.fail("goto %s jumps into the scope of local '%s'", name, c.scope.name)
		}
		c.aim(c.here(), jump.pc)
	}
	delete(b.gotos, name)
}

// nextInCell reports whether the next local to be declared will live in a cell.
func (c *compiler) nextInCell() bool {
	return c.declaresLasting() || c.inCell != nil && c.inCell[len(c.declared)]
}

func (c *compiler) declaresLasting() bool {
	return c.session != nil && c.parent == nil && c.block.parent == nil
}

// declareAll names the values in the registers from first up.
func (c *compiler) declareAll(names []string, first int) {
	for i, name := range names {
		c.declare(name, first+i)
	}
}

func (c *compiler) declare(name string, register int) *variable {
	if register >= maxLocals {
		c.fail("one function has more than the limit of %d local variables; keep them in a table", maxLocals)
	}
	v := &variable{name: name, owner: c.function, register: register, inCell: c.nextInCell(), previous: c.scope, shadowed: c.visible[name]}
	c.scope, c.visible[name] = v, v
	c.declared = append(c.declared, v)
	free := c.free
	switch {
	case c.declaresLasting():
		v.lasting = &lua.LTable{Metatable: lua.LNil}
		c.session.pending = append(c.session.pending, v)
		cell := c.pushConstant(v.lasting)
		c.emit(lua.OP_SETTABLE, cell, oneConstant|constantBit, register)
		c.emit(lua.OP_SETTABLE, cell, c.constantOperand(reachedKey), cell)
	case v.inCell:
		cell := c.reserve(1)
		c.emit(lua.OP_NEWTABLE, cell, 1, 0)
		c.emit(lua.OP_SETTABLE, cell, oneConstant|constantBit, register)
		c.emit(lua.OP_MOVE, register, cell, 0)
	}
	c.free = free
	return v
}

// holder returns a register with v's value, or with its cell if it has one.
func (c *compiler) holder(v *variable) int {
	switch {
	case v.lasting != nil:
		return c.pushConstant(v.lasting)
	case v.owner == c.function:
		return v.register
	}
	r := c.reserve(1)
	c.emit(lua.OP_GETUPVAL, r, c.upvalue(v), 0)
	return r
}

func (c *compiler) upvalue(v *variable) int {
	if index := slices.Index(c.upvalues, v); index >= 0 {
		return index
	}
	if len(c.upvalues) == maxUpvalues {
		c.fail("one function uses more than the limit of %d outer locals; keep them in a table", maxUpvalues)
	}
	v.captured = true
	c.upvalues = append(c.upvalues, v)
	c.proto.DbgUpvalues = append(c.proto.DbgUpvalues, v.name)
	return len(c.upvalues) - 1
}

// read returns a register that holds the named local or global.
func (c *compiler) read(name string) int {
	v, free := c.visible[name], c.free
	switch {
	case v == nil:
		c.emitWide(lua.OP_GETGLOBAL, c.reserve(1), c.constant(lua.LString(name)))
	case v.inCell:
		cell := c.holder(v)
		c.free = free
		c.emit(lua.OP_GETTABLE, c.reserve(1), cell, oneConstant|constantBit)
	default:
		return c.holder(v)
	}
	return free
}

// write assigns register value to the named local or global.
func (c *compiler) write(name string, value int) {
	v, free := c.visible[name], c.free
	if v == nil {
		c.defined[name] = true
		c.emitWide(lua.OP_SETGLOBAL, value, c.constant(lua.LString(name)))
		return
	}
	v.assigned = true
	if holder := c.holder(v); v.inCell {
		c.emit(lua.OP_SETTABLE, holder, oneConstant|constantBit, value)
	} else {
		// If v belongs to an outer function, this run's code is thrown away.
		c.emit(lua.OP_MOVE, holder, value, 0)
	}
	c.free = free
}

// closure makes a closure of inner in register r.
func (c *compiler) closure(inner *function, r int) {
	if len(c.proto.FunctionPrototypes) == maxConstants {
		c.fail("one function holds more than the limit of %d others", maxConstants)
	}
	c.emitWide(lua.OP_CLOSURE, r, len(c.proto.FunctionPrototypes))
	c.proto.FunctionPrototypes = append(c.proto.FunctionPrototypes, inner.proto)
	for _, v := range inner.upvalues {
		if v.owner == c.function {
			c.emit(lua.OP_MOVE, 0, v.register, 0)
		} else {
			c.emit(lua.OP_GETUPVAL, 0, c.upvalue(v), 0)
		}
	}
	if len(inner.upvalues) > 0 {
		c.emit(lua.OP_CLOSE, 0, 0, 0)
	}
}
