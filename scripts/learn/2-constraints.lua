-- A comparison of variables is a constraint. This is Mishra's bird, kept in a disc.
local x, y = var("x", -10, 0), var("y", -10, 0)
subject_to((x + 5)^2 + (y + 5)^2 <= 25)
minimize(sin(y) * exp((1 - cos(x))^2) + cos(x) * exp((1 - sin(y))^2) + (x - y)^2)

--> status solved
--> near -106.7645367 1e-6
--> boxes 1
