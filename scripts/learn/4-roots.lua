-- Every root of a system, each proved to be alone in its box.
-- These are the nine stationary points of Himmelblau's function.
local x, y = var("x", -5, 5), var("y", -5, 5)
local u, v = x^2 + y - 11, x + y^2 - 7
find_roots{ 2 * x * u + v, u + 2 * y * v }

--> status solved
--> at 3 2
--> boxes 9
--> unique
