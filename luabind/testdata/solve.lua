local x, y = var("x", -5, 5), vars("y", 2, -5, 5)
minimize((x - 1)^2 + (y[1] - 2)^2 + (y[2] - 3)^2 + 4)
local r = solve{ start = { y = { 2, 3 } } }
assert(r.status == "solved" and r.reason == nil and holds(r.objective, 4) and r.variables[3] == "y[2]")
for _, value in ipairs{ r.point.y[2], r.point[3], r.point["y[2]"], r.point[y[2]] } do
  assert(math.abs(value - 3) < 1e-3)
end
assert(math.abs(r.point.x - 1) < 1e-3 and r.point.z == nil and r.point[4] == nil and r.point["y[3]"] == nil)
local only = r.solutions[1]
assert(#r.solutions == 1 and only.unique and #only.box == 3 and holds(only.box.x, 1) and holds(only.box.y[1], 2))
assert(r.stats.boxes >= 0 and r.stats.seconds >= 0 and r.stats.kernel and r.stats.paper == nil)
assert(tostring(r):find("^solved: the global minimum"))

-- Points and boxes go back in, and a result outlives its problem.
assert(holds(eval(x + y[2], only.box), 4) and math.abs(eval(x, r.point).mid - 1) < 1e-3)
local again = solve{ start = r.point, one = true }
assert(again.solutions == nil and holds(again.objective, 4))
local unread = solve()
reset()
eval(var("other", 0, 1))
assert(holds(unread.solutions[1].box.y[2], 3))
---
-- The options of solve last for that call; those of options outlast reset.
options{ one = true }
reset()
maximize(-var("x", -1, 2)^2)
assert(solve().solutions == nil and #solve{ one = false }.solutions == 1 and solve().solutions == nil)
---
local x, y = var("x", -2, 2), var("y", -2, 2)
find_roots{ x^2 + y^2 == 2, x - y }
subject_to({ x <= math.huge, 0 <= 1 }, y >= -3)
local r = solve()
assert(r.objective == nil and #r.solutions == 2)
subject_to(x >= 3)
r = solve()
assert(r.status == "infeasible" and #r.solutions == 0 and r.point == nil)
---
local x = var("x", 0, 2)
subject_to(x^2 == 2)
minimize(x)
assert(solve().eq_tol == 1e-8 and solve{ eq_tol = 0 }.eq_tol == nil)
---
minimize(var("x", -1, 2)^2)
assert(coroutine.wrap(function() return solve{ progress = function() end }.status end)() == "solved")
