-- The cheapest tank of 750 cubic feet: a cylinder with hemispherical heads (Sandgren's problem).
-- Sizes are in inches, and plate comes in sixteenths.
local shell = intvar("shell_16ths", 1, 99) / 16
local head = intvar("head_16ths", 1, 99) / 16
local radius, length = var("radius", 10, 200), var("length", 10, 200)

subject_to(
  shell >= 0.0193 * radius, -- thick enough for the pressure
  head >= 0.00954 * radius,
  pi * radius^2 * length + 4 * pi * radius^3 / 3 >= 750 * 12^3)

local material = 0.6224 * shell * radius * length + 1.7781 * head * radius^2
local welding = 3.1661 * shell^2 * length + 19.84 * shell^2 * radius
minimize(material + welding)

--> status solved
--> near 6059.714335 1e-6
--> boxes 1
