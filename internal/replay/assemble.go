// Package replay compiles expressions to programs for the interval machine:
// forward for enclosures, forward and backward for narrowing, and in plain
// floats for guesses.
//
// In every program, register i holds variable i.
package replay

import (
	"github.com/ivlua/ivlua/internal/expr"
	"github.com/ivlua/ivlua/internal/machine"
	"github.com/ivlua/ivlua/interval"
)

// value names an intermediate result before it has a register. A node's value is its ID.
type value = expr.ID

const none = expr.None

// step is an instruction over values.
type step struct {
	op           machine.Op
	dst, a, b, c value
	literal      int32 // the field B when b is none: a constant's index or an exponent
}

// assembler collects steps, then gives their values as few registers as it can,
// which is what keeps a batch in the first-level cache.
type assembler struct {
	g       *expr.Graph
	steps   []step
	consts  []interval.Interval
	pinned  []int32 // for each value, its fixed register plus one
	fixed   int32   // registers taken by pinned values
	inPlace []bool  // constant nodes that have been loaded into a register
	exact   bool    // prefer tight results to vector speed
}

func newAssembler(g *expr.Graph, variables int) *assembler {
	as := &assembler{g: g, fixed: int32(variables), pinned: make([]int32, g.Len()), inPlace: make([]bool, g.Len())}
	as.steps = make([]step, 0, g.Len()) // growing it would copy a long program many times
	for id := range expr.ID(g.Len()) {
		if n := g.Node(id); n.Op == expr.Var {
			as.pinned[id] = int32(n.A) + 1
		}
	}
	return as
}

// temporary returns a new value.
func (as *assembler) temporary() value {
	as.pinned = append(as.pinned, 0)
	return value(len(as.pinned) - 1)
}

// pin gives v a register of its own for the whole program, and returns it.
func (as *assembler) pin(v value) int32 {
	if as.pinned[v] == 0 {
		as.fixed++
		as.pinned[v] = as.fixed
	}
	return as.pinned[v] - 1
}

func (as *assembler) emit(op machine.Op, dst, a, b, c value) value {
	as.steps = append(as.steps, step{op: op, dst: dst, a: a, b: b, c: c})
	return dst
}

func (as *assembler) emitPower(op machine.Op, dst, a value, exponent expr.ID) {
	as.steps = append(as.steps, step{op: op, dst: dst, a: a, b: none, c: none, literal: int32(exponent)})
}

func (as *assembler) emitConst(op machine.Op, dst, a value, k interval.Interval, c value) value {
	as.consts = append(as.consts, k)
	as.steps = append(as.steps, step{op: op, dst: dst, a: a, b: none, c: c, literal: int32(len(as.consts) - 1)})
	return dst
}

// constant returns a new value that holds k.
func (as *assembler) constant(k interval.Interval) value {
	return as.emitConst(machine.Const, as.temporary(), none, k, none)
}

// operand returns a node's value, loading it first if it is a constant.
func (as *assembler) operand(id expr.ID) value {
	if as.g.IsConst(id) && !as.inPlace[id] {
		as.inPlace[id] = true
		as.emitConst(machine.Const, id, none, as.g.Value(id), none)
	}
	return id
}

// finish turns the steps into a program, and starts the next, which shares the pinned registers.
func (as *assembler) finish() (program machine.Program, cost int) {
	lastUse := make([]int32, len(as.pinned))
	for at, s := range as.steps {
		for _, v := range [...]value{s.dst, s.a, s.b, s.c} {
			if v != none {
				lastUse[v] = int32(at)
			}
		}
	}
	held := make([]int32, len(as.pinned)) // register plus one
	copy(held, as.pinned)
	var free []int32
	count := as.fixed
	register := func(v value) int32 {
		switch {
		case v == none:
			return 0
		case held[v] != 0:
		case len(free) > 0:
			held[v], free = free[len(free)-1], free[:len(free)-1]
		default:
			count++
			held[v] = count
		}
		return held[v] - 1
	}
	release := func(v value, at int) {
		if v != none && lastUse[v] == int32(at) && held[v] > as.fixed {
			free, held[v] = append(free, held[v]), 0
		}
	}
	code := make([]machine.Instr, len(as.steps))
	for at, s := range as.steps {
		in := machine.Instr{Op: s.op, A: register(s.a), B: register(s.b) + s.literal, C: register(s.c)}
		if held[s.dst] == 0 && s.op != machine.SinCos {
			release(s.a, at) // so that the result may overwrite it
		}
		in.Dst = register(s.dst)
		for _, v := range [...]value{s.a, s.b, s.c, s.dst} {
			release(v, at)
		}
		code[at] = in
		cost += s.op.Cost()
	}
	program = machine.Program{Code: code, Consts: as.consts, Registers: int(max(count, 1))}
	if err := program.Check(); err != nil {
		// No input can cause this, and running on would corrupt memory.
		panic("replay: compiled a malformed program: " + err.Error())
	}
	as.steps, as.consts = as.steps[:0], nil
	clear(as.inPlace)
	return program, cost
}
