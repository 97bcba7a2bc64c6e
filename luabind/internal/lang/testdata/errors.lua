-- Cases are separated by "---". Each must fail on its line marked "--!", with
-- the text after the mark in its message.
local y = 2 ** 3 --! Lua has no '**'; write ^
---
if a != b then end --! write ~=
---
local y = 7 // 2 --! math.floor(a / b)
---
// a comment --! -- to begin a comment
---
local n = 0
n += 1 --! write it out, as in a = a + b
---
t.n -= 1 --! Lua has no '-='
---
if a && b then end --! write 'and'
---
f(a =< b) --! write <=
---
local y = 1
# a comment --! a comment begins with --
---
local y = 3 − 1 --! unexpected '−' (U+2212); type - instead
---
local y = 3 × 1 --! type * instead
---
print(“x”) --! type " instead
---
print("x”) --! a curly quote does not close it
---
local y = x² --! type ^2
---
f(a ≠ b) --! type ~= instead
---
local α = 1 --! names take only
---
local y = 2sin(1) --! a product needs *, as in 2*sin
---
print(2 x) --! a product needs *
---
print(2 (3)) --! a product needs *
---
local a = 2
print(a (3)) --! a product needs *, as in a * (...)
---
local y = 1e --! malformed number '1e'
---
local y = 1.5d-3 --! write e before an exponent
---
print("\300") --! larger than 255
---
local t = [1, 2] --! a list is written {a, b}
---
print(m[1, 2]) --! a[i][j]
---
print(+1) --! no unary +
---
if a = 1 then end --! write == to compare
---
if a > 1
  print(a) --! 'then' is missing on line
end
---
for i = 1, 3 do --! the 'do' on this line has no matching 'end'
  print(i)
---
print((1 + 2)
print(3) --! is still open
---
print(1)) --! nothing for it to close
---
locl x = 1 --! did you mean 'local'
---
local end = 1 --! reserved word
---
x <= 1 --! subject_to(a <= b)
---
local s = [[ --! never ends
---
break --! not inside a loop
---
goto nowhere --! no visible label 'nowhere'
---
goto on --! jumps into the scope of local 'a'
local a = 1
::on::
print(a)
---
local function f() return ... end --! cannot use '...'
---
prnit(1) --! attempt to call a nil value: 'prnit' is not defined; did you mean 'print'?
---
local radius = 1
local function area()
  return 3 * radius *
    raduis --! arithmetic on a nil value: 'raduis' is not defined; did you mean 'radius'?
end
area()
---
print(math.sqtr(2)) --! math.sqtr is nil; did you mean 'sqrt'?
---
print(maht.pi) --! did you mean 'math'?
---
print(format("%d", 1)) --! did you mean 'string.format'?
---
local count = 3
for i = 1, cuont do end --! did you mean 'count'?
---
local list = {}
for _, v in ipairs(lsit) do end --! did you mean 'list'?
---
for _, v in { 1 } do end --! ipairs(list)
---
local x = { 1, 2 }
print(x[0] ^ 2) --! x[0] is nil; lists start at 1
---
local x = { 1, 2 }
for i = 1, 2 do print(x[i - 1] + 1) end --! x[0] is nil; lists start at 1
---
local x = { 1, 2 }
local function at(i) return -x[i + 1] end --! x[3] is nil; the list ends at 2
at(2)
---
local x = { 1, 2 }
print(x(1)) --! to index a list, write x[i]
---
local function f() end
print(f() + 1) --! f(...) returned nothing
---
local name
print("a" .. name) --! attempt to concatenate a nil value: local 'name' is nil
---
print(0 <= 0.5 <= 1) --! comparisons do not chain
---
print(0 <= unknown <= 1) --! comparisons do not chain
---
if unknown < 1 then end --! ifelse
---
while 0 == unknown do end --! ifelse
---
repeat until unknown ~= 1 --! ifelse
---
local y = unknown < 0 and 1 or 2 --! ifelse
---
local y = unknown < 0 or unknown > 1 --! ifelse
---
local stored = { unknown >= 0 }
local y = not stored[1] --! ifelse
---
local function positive(v) return v > 0 end
if true and positive(unknown) then end --! ifelse
---
local y = (unknown < 0) == true --! ifelse
---
assert(unknown < 1) --! ifelse
---
table.sort({ unknown, 1 }) --! ifelse
---
table.sort({ unknown, 1 }, function(a, b) return a < b end) --! ifelse
---
local function f(n) return 1 + f(n + 1) end --! stack overflow
f(1)
---
local function f(n) return f(n + 1) end --! does a recursion never end?
f(1)
---
local t = setmetatable({}, { __index = function(t, k) return t[k + 1] end }) --! stack overflow
print(t[1])
---
local function f(...) return f(1, ...) end --! stack overflow
f()
---
local function f() return coroutine.wrap(f)() end --! nested coroutines
f()
---
local function check(x) error("x is bad", 2) end
check(1) --! x is bad
---
error("bare", 0) --! bare
---
error({}) --! an error that is a table value
---
coroutine.wrap(function()
  error("inside") --! inside
end)()
---
require("missing") --! module 'missing' not found: there is no file missing.lua
---
panics() --! a Go function failed: oops
---
local x = 1
local f = x ^ 2 math.sin(x) --! is a * missing before it?
---
local limit = 1
print(unknown == limt) --! attempt to compare with nil: 'limt' is not defined; did you mean 'limit'?
---
for i = 1, unknown do end --! 'for' limit must be a plain number
---
local x = { 1 }
print(x ^ 2) --! item by item
---
for line in io.lines("missing.txt") do end --! cannot open missing.txt
---
local c = { 1 }
print(c[0] ~= unknown) --! c[0] is nil; lists start at 1
