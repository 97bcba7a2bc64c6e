-- The deepest trough where twelve waves cross in a ring-shaped pool.
-- Try: ivlua --plot search.png scripts/learn/7-picture.lua
local x, y = var("x", -3, 3), var("y", -3, 3)
subject_to(x^2 + y^2 >= 0.64, x^2 + y^2 <= 9)
minimize(sum(1, 12, function(k)
  local heading, wavenumber, phase = 2 * k, 2 + k / 4, k^2
  return cos(wavenumber * (cos(heading) * x + sin(heading) * y) + phase)
end))

--> status solved
--> boxes 1
