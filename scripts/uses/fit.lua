-- Fit a damped oscillation to twelve made-up readings by least squares. A local method
-- stops at whichever frequency is nearest its guess; this proves which one is best.
local readings = { -- time, displacement
  { 0, 2.00 }, { 0.3, 0.60 }, { 0.7, -1.57 }, { 1, -0.65 }, { 1.4, 1.12 }, { 1.9, -0.14 },
  { 2.3, -0.79 }, { 2.8, 0.53 }, { 3.2, 0.42 }, { 3.7, -0.51 }, { 4.3, 0.36 }, { 5, -0.19 },
}
local amplitude = var("amplitude", 0, 5)
local damping = var("damping", 0, 2)
local frequency = var("frequency", 0, 20)

minimize(sum(1, #readings, function(i)
  local t, measured = readings[i][1], readings[i][2]
  return (amplitude * exp(-damping * t) * cos(frequency * t) - measured)^2
end))

--> status solved
--> near 0.0115196534 1e-9
--> boxes 1
--> unique
