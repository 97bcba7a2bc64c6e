package machine

import "github.com/ivlua/ivlua/interval"

// Run runs a program that has passed [Program.Check] on the first lanes of regs,
// which must hold p.Registers columns. The other lanes may hold anything before
// and after.
func (p *Program) Run(regs []Column, lanes int) {
	p.runPortable(regs, lanes)
}

// RunOne is [Program.Run] for a single box, and gives the same bits.
func (p *Program) RunOne(regs []interval.Interval) {
	p.runOnePortable(regs)
}
