package lang

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// prelude is what random programs call. show spells values out in a way that
// the documented differences (digits, order of keys, messages) do not touch.
const prelude = `
local function spell(v, depth)
  if type(v) == "number" then return v == 0 and "0" or string.format("%.17g", v) end
  if type(v) == "string" then return (string.format("%q", v):gsub("\n", "n")) end
  if type(v) == "function" then return "function" end
  if type(v) ~= "table" then return tostring(v) end
  if depth > 1 then return "table" end
  local parts = {}
  for k, item in pairs(v) do parts[#parts + 1] = spell(k, 2) .. "=" .. spell(item, depth + 1) end
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end
function show(...)
  local parts = {}
  for i = 1, select("#", ...) do parts[i] = spell(select(i, ...), 0) end
  print(table.concat(parts, " "))
  return ...
end
function pass(...) return ... end
function none() end
function try(f, ...)
  local function report(ok, ...) if ok then show(...) else show("failed") end end
  report(pcall(f, ...))
end
object = { add = function(self, a, b) return a + self.n, b end, n = 3 }
`

// program writes random Lua. Names tell what they hold: n a number, s a string,
// t a table, f a function, and v anything. Functions that assign are called only
// by statements, since Lua leaves the order within an expression open.
type program struct {
	*rand.Rand
	depth  int
	inLoop bool
}

func randomProgram(seed uint64) string {
	p := &program{Rand: rand.New(rand.NewPCG(seed, 1))}
	return p.expand(`n1, n2, n3, s1, s2, s3, v1, v2, v3, t1, t2, t3 = 1, 2, 3, "a", "bc", "", nil, false, 7, {}, {1, 2}, {x = 1}
f1, f2, f3 = pass, none, show
local kept, fuel = {}, 60
local function main(n1, v1, ...)
local n2, s1, t1, v2 = 5, "hello world", {}
@B @B @B
show(n1, n2, n3, s1, s2, v1, v2, v3, t1, t2)
end
try(main, 4, nil, 8, nil, "z")
for i = 1, #kept do try(kept[i], i, i) end`)
}

func (p *program) pick(choices ...string) string { return choices[p.IntN(len(choices))] }

// expand replaces each @X by a random piece of that kind.
func (p *program) expand(template string) string {
	p.depth++
	defer func() { p.depth-- }()
	var out strings.Builder
	for {
		plain, rest, more := strings.Cut(template, "@")
		if out.WriteString(plain); !more {
			return out.String()
		}
		out.WriteString(p.piece(rest[0]))
		template = rest[1:]
	}
}

func (p *program) repeat(count int, template, separator string) string {
	parts := make([]string, count)
	for i := range parts {
		parts[i] = p.expand(template)
	}
	return strings.Join(parts, separator)
}

// grow picks a leaf more and more often as the program gets deeper.
func (p *program) grow(leaves []string, branches ...string) string {
	if p.IntN(14) < p.depth {
		return p.expand(p.pick(leaves...))
	}
	return p.expand(p.pick(branches...))
}

func (p *program) piece(kind byte) string {
	switch kind {
	case 'n', 's', 't', 'v', 'f':
		return fmt.Sprintf("%c%d", kind, 1+p.IntN(3))
	case 'i':
		return fmt.Sprint(p.IntN(12) - 4)
	case 'N':
		return p.grow([]string{"@n", "@n", "(@i)", "0010", "0x1F", "2.5", "#@s"},
			"(@N + @N * @N) % 101", "(@N - @N)", "(- @N)", "(@N / 4)", "((@i) ^ 3)", "(@C and @N or @N)", "(show(@N))",
			"(object:add(@N, @V))", "select('#', @L)", "('010' + @N)", "math.floor(@N)", "math.max(@N, @N)", "(@N % -7)")
	case 'S':
		return p.grow([]string{"@s", "'ab'", `"a,b c\n"`, "[[(x(y))1.5]]", "'Hello World 42'", "''"},
			"(@S .. @S .. (@i)):sub(1, 30)", "(@S):sub(@i, @i)", "(@S):upper()", "(@S):rep(@i):sub(-20)", "(@S):reverse()",
			"(@S .. (@C and @S or @S .. @S)):sub(-25)", "type(@V)", "('%5.2f|%-4d|%g|%3s'):format(@N, @i, @N, 'x')")
	case 'C':
		return p.grow([]string{"@v", "true", "false", "nil", "@n < @n"},
			"@N < @N", "@N >= @N", "@S <= @S", "@S > @S", "(@V) == (@V)", "(@V) ~= nil", "(@V) == 'ab'",
			"not (@C)", "(@C and @C)", "(@C or @C)", "(@C and @C or @C)")
	case 'V':
		return p.grow([]string{"@v", "@v", "@n", "@s", "nil", "false", "(...)", "@t[@i]", "@t.x"},
			"@N", "@S", "@C", "@T", "(@V and @V)", "(@V or @V)", "(@V and @V or @V)", "(pass(@L))", "(none())", "(show(@V))")
	case 'L':
		return p.grow([]string{"@v", "...", "none()", "@n, @v"},
			"@V", "@V, @L", "@V, @L", "pass(@L)", "show(@L)", "select(2, 1, @L)", "unpack({@L}, 0, 3)")
	case 'T':
		long := p.repeat([]int{2, 49, 50, 51, 100}[p.IntN(5)], "@n", ", ")
		return p.grow([]string{"{}", "{@n, @v}"},
			"{@L}", "{x = @V, @L}", "{@V, y = pass(@L)}", "{[ @S ] = @V; @V, [-1] = @V,}", "{"+long+", @L}", "{"+long+", x = @V, @V, y = none()}")
	case 'P':
		return "'" + p.pick("", "", "^") + p.repeat(1+p.IntN(4), "@p", "") + p.pick("", "", "$") + "'"
	case 'p':
		single := p.pick("a", "l", ".", "%a", "%d", "%s", "%W", "%p", "[a-c]", "[^%s,]", "[]o]", "%.", "%u") + p.pick("", "", "*", "+", "-", "?")
		return p.pick(single, single, single, "("+single+")", "()", "%b()", "%f[%w]", "(.)%1")
	case 'F':
		defer func(inLoop bool) { p.inLoop = inLoop }(p.inLoop)
		p.inLoop = false
		return p.expand("(@v, @v, ...) fuel = fuel - 1 if fuel < 0 then return end\n@B return @L end")
	case 'R':
		defer func(inLoop bool) { p.inLoop = inLoop }(p.inLoop)
		p.inLoop = true
		return p.expand("@B")
	case 'B':
		return p.repeat(1+p.IntN(5), "@X;\n", "")
	}
	return p.statement()
}

func (p *program) statement() string {
	leave := "if @C then return @L end"
	if p.inLoop {
		leave = "if @C then break end"
	}
	simple := []string{
		"@n = @N", "@v = @V", "@s = @S", "@t = @T", "@t[@i] = @V", "@t.x = @V", "show(@L)", "show(@n, @v, @s)",
		"n1, n2 = n2, n1", "n1, n2, n3 = @N, @N, @N", "v1, v2, v3 = @L", "v2, t1.x, v1 = @L", "n1, t2[n1], s1 = @N, @V, @S",
		"t1, t1.y = t2, @V", "local @n = @N", "local v1, v2 = @L", "local @v", "local @s, @t = @S, @T, @L", "@v = (pass(@L))",
		"v1, v3 = @f(@L)", "show(@f(@L))", "kept[#kept + 1] = function() n1, n2 = n2 + 1, n1 return n1, n2, v1 end",
		"pcall(error, @V)", "try(string.find, @S, @P, @i)", "try(string.match, @S, @P)", "try(string.byte, @S, @i, @i)",
		"try(string.gsub, @S, @P, '<%0%1>')", "try(string.gsub, @S, @P, function(a) return a ~= 'a' and '!' end, @i)",
		"try(function(s) for a, b in s:gmatch(@P) do show(a, b) end end, @S)",
		"do local l = {@N, @N, @N} table.insert(l, @N) table.insert(l, 2, @N) show(table.remove(l, @i)) table.sort(l) show(l, #l) end",
		"try(table.concat, {@S, @i, @S}, @S, @i, @i)",
	}
	if p.depth > 8 || p.IntN(3) > 0 {
		return p.expand(p.pick(simple...))
	}
	return p.expand(p.pick(
		"if @C then @B end", "if @C then @B elseif @C then @B else @B end", "do @B end", leave, leave,
		"for @n = 1, 3 do @R end", "for @n = @i, 1, -2 do @R end", "for @n, @v in ipairs{@N, @S} do @R end",
		"for @v in next, {@V} do @R end", "do local i = 0 while i < 2 and (@C) do i = i + 1; @R end end",
		"do local i = 0 repeat i = i + 1; @R until i > 2 or @C end",
		"local function @f@F", "local @f = function@F", "function @f@F", "kept[#kept + 1] = function@F",
		"try(function@F, @L)", "show(pcall(function(...) @n = @N kept[#kept + 1] = function@F error({}) end))",
		"show(xpcall(function(...) local n1 = @N f3 = function() n1 = n1 + 1 return n1 end error({}) end, type))",
		"do local co = coroutine.wrap(function(...) local v1, v2 = coroutine.yield(@L) return v2, v1, @L end) show(co(@L)) show(co(@L)) end",
	))
}
