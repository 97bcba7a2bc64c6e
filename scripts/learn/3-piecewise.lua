-- Lua's "if" cannot test a variable, so a choice inside a formula is written with ifelse.
-- Here an order of 400 or more earns a discount, and the best size sits right at the jump.
local size = var("size", 10, 1000)
local demand, cost_to_order, cost_to_hold = 1200, 50, 2
local price = ifelse(size >= 400, 9.75, 10)
minimize(demand * price + cost_to_order * demand / size + cost_to_hold * size / 2)

--> status solved
--> value 12250
--> at 400
