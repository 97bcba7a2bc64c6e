package lang

import lua "github.com/yuin/gopher-lua"

type coroutine struct{ body lua.LValue }

func (s *State) stopCoroutines() {}
func (s *State) mendLibraries()  {}
func (s *State) openLibraries()  { s.L.OpenLibs() }
