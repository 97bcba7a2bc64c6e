local x, y = camel()
local calls, kept = 0
local r = solve{ bisect = function(box, depth)
  calls, kept = calls + 1, box
  assert(#box == 2 and depth >= 0 and box.y.lo == box[2].lo and box[x].hi <= 3 and box[1].smear)
  assert(box[1].lo <= box[1].mid and tostring(box[1]):find("^%["))
  assert(is(eval(x, box), box[1].lo, box[1].hi))
  return depth % 2 == 0 and "x" or y
end }
assert(calls > 0 and #r.solutions == 2)
print(kept[1].lo) --! only while the bisect hook runs
---
-- A useless point falls back to the usual one.
camel()
for _, point in ipairs{ 0 / 0, math.huge, -100 } do
  local r = solve{ bisect = function(_, depth) return depth % 2 + 1, point end }
  assert(r.status == "solved" and #r.solutions == 2)
end
---
camel()
solve{ bisect = function() return 0 end } --! the bisect hook returned 0, but the sides are numbered 1 to 2
---
camel()
solve{ bisect = function() end } --! the bisect hook returned nil
---
camel()
solve{ bisect = function() return 1, "half" end } --! for the point
---
camel()
solve{ bisect = function(box)
  return box[1].size --! a side has the fields
end }
---
camel()
solve{ bisect = function() var("z") end } --! a hook cannot change the problem
---
-- After a hook's error is caught, the problem can be solved again.
camel()
local ok, message = pcall(solve, { bisect = function() error("mine") end })
assert(not ok and message:find("mine") and solve().status == "solved")
---
camel()
local calls, kept = 0
local r = solve{ precondition = function(system, i)
  calls, kept = calls + 1, system
  local m, n = system.m, system.n
  assert(1 <= i and i <= n and #system.variables == n and system.variables[n] <= 2)
  assert(type(system.at_lower[i]) == "boolean" and #system.at_upper == n and #system.box == n and #system.center == n)
  assert(#system.residual == m and #system.matrix == m and is_interval(system.matrix[m][n]))
  return system:row("width", i)
end }
assert(calls > 0 and #r.solutions == 2)
kept:row("width", 1) --! only while the precondition hook runs
---
camel()
for _, weight in ipairs{ false, 0 / 0, math.huge, 0 } do
  local r = solve{ precondition = function(system)
    if not weight then return nil end
    local row = {}
    for j = 1, system.m do row[j] = weight end
    return row
  end }
  assert(holds(r.objective, "-1.03162845348987735") and #r.solutions == 2)
end
---
camel()
solve{ precondition = function() return {} end } --! a row of length 0
---
camel()
solve{ precondition = function() return "wide" end } --! unknown preconditioner "wide"
---
camel()
solve{ precondition = function(s) return { "a", s.m > 1 and 1 or nil } end } --! whose item 1 is the string "a"
---
camel()
solve{ precondition = function(system) return system.matrx end } --! did you mean matrix?
---
camel()
local seen
local r = solve{ progress = function(state)
  seen = state
  return true
end }
assert(r.status == "stopped" and holds(r.objective, "-1.03162845348987735") and r.reason)
assert(holds(seen.objective, "-1.03162845348987735") and seen.boxes >= 0 and seen.open >= 0 and seen.seconds >= 0)
---
camel()
solve{ progress = function(state) return state.objective < -1.03162845348987735 end } --! neither true nor false
