-- The six-hump camel has six local minima, and two of them are global.
-- Try: ivlua --plot camel.png scripts/learn/1-camel.lua
local x, y = var("x", -2, 2), var("y", -1.25, 1.25)
minimize((4 - 2.1 * x^2 + x^4 / 3) * x^2 + x * y + (4 * y^2 - 4) * y^2)

--> status solved
--> value -1.03162845348987735041636543715
--> boxes 2
--> unique
