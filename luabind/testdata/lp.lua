local r = lp{ cost = { -1, -2 }, rows = { { 1, 1, hi = 4 }, { [2] = 1, lo = 0, hi = 3 } }, lower = 0 }
assert(r.status == "optimal" and math.abs(r.value + 7) < 1e-9)
assert(math.abs(r.x[1] - 1) < 1e-9 and math.abs(r.x[2] - 3) < 1e-9 and math.abs(r.duals[1] + 1) < 1e-9)
assert(lp{ cost = { 1, -1 }, lower = { 2, 0 }, upper = 5 }.value == -3)
assert(lp{ cost = { 1 } }.status == "unbounded")
local none = lp{ cost = { 1 }, rows = { { 1, lo = 2 } }, upper = 1 }
assert(none.status == "infeasible" and none.x == nil)
---
lp{ cost = { 1 }, row = {} } --! did you mean rows?
---
lp{ cost = { 1 }, rows = { { 1, 2, lo = 0 } } } --! row 1 has an entry at 2
---
lp{ cost = { 1 }, rows = { { 1 } } } --! row 1 needs lo, hi or both
---
lp{ cost = { math.huge } } --! lp: 
