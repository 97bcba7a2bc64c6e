-- What can be decided is a plain boolean.
local a, b = interval(1, 2), interval(2, 3)
assert((pi > 3) == true and (3.2 < pi) == false and (pi ~= 3) == true and (pi == 3) == false)
assert((a <= b) == true and (a > b) == false and (a == a) == true and (a < a) == false)
assert((interval(2) == 2) == true and (pi < math.huge) == true and (-math.huge >= pi) == false)
local x = var("x", 0, 1)
assert((x == nil) == false and (x ~= "x") == true and (x == {}) == false)
eval(x)
---
-- The rest is recorded.
local x, y = var("x", 0, 1), var("y", 2, 3)
for _, c in ipairs{ x <= y, x < 5, 1 > x, x == x, x ~= 1, interval(1, 2) < interval(2, 3), pi == math.pi,
  interval("0.1") <= 0.1, interval(0, 1) == interval(0, 1), x < math.huge } do
  assert(is_recorded(c))
end
assert(tostring(x >= y) == "y <= x" and tostring(1 < x) == "1 < x" and tostring(x ~= 0.5) == "x ~= 0.5")
eval(x)
---
-- ifelse relaxes nothing.
local x = var("x", 1, 1)
local function truth(c) return eval(ifelse(c, 1, 0)).lo == 1 end
assert(truth(x <= 1) and truth(x >= 1) and truth(x == 1) and truth(x > 0) and truth(x < 2) and truth(x ~= 2))
assert(not truth(x < 1) and not truth(x > 1) and not truth(x ~= 1) and not truth(x >= 2) and not truth(2 <= x))
assert(truth(x < math.huge) and truth(x > -math.huge) and truth(x ~= math.huge))
assert(not truth(x == math.huge) and not truth(x <= -math.huge) and not truth(math.huge <= x))
assert(ifelse(1 < 2, "p", "q") == "p" and ifelse(pi < 3, "p", "q") == "q")
assert(is(eval(ifelse(x > 0, 7, sqrt(-1))), 7))
assert(is(eval(ifelse(interval(0, 2) < 1, 3, 4)), 3, 4))
---
local list = { pi, interval(1, 2), sqrt(5) }
table.sort(list)
assert(list[1].lo == 1 and list[3].lo == pi.lo)
---
if interval(0, 2) < 1 then end --! ifelse
---
local x = var("x")
while x > 0 do end --! ifelse
---
local x = var("x")
subject_to(x >= 0 and x <= 1) --! ifelse
---
local x = var("x")
subject_to(0 <= x <= 1) --! do not chain
---
local x = var("x")
subject_to(x <= {}) --! the right side of a comparison must be a number, an interval or an expression, not a table
---
local x = var("x")
subject_to(x == 0 / 0) --! NaN
---
local x = var("x")
minimize(2 * (x > 0)) --! ifelse(comparison, 1, 0)
---
local x = var("x")
ifelse(x, 1, 2) --! the condition must be a comparison
---
local x = var("x")
ifelse(x > 0, 1) --! expected ifelse(a <= b, p, q), but got 2 arguments
