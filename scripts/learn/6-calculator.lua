-- Without a goal, a script is an interval calculator.

-- Rump's expression is about -0.827. Floats give nonsense in silence; intervals admit that they cannot tell.
local function rump(a, b)
  return 333.75 * b^6 + a^2 * (11 * a^2 * b^2 - b^6 - 121 * b^4 - 2) + 5.5 * b^8 + a / (2 * b)
end
print("in floats   ", rump(77617, 33096))
print("in intervals", rump(interval(77617), interval(33096)))

-- Tolerances: two resistors in parallel, each within 5%.
local r1, r2 = 100 * interval(0.95, 1.05), 220 * interval(0.95, 1.05)
print("in parallel ", 1 / (1 / r1 + 1 / r2))

-- Enclosures of a function and its slope, over a whole range.
local x = var("x", 0, 1)
local f = x * exp(-x)
print("f           ", eval(f))
print("f'          ", gradient(f).x)
print("f' near 0   ", gradient(f, { x = { 0, 0.1 } }).x)
