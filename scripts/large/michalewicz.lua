-- Michalewicz's function: a sum of independent terms.
-- The argument is the number of variables. The value for 75 is that of Vanaret et al. (2020).
local n = tonumber(arg[1] or 75)
local x = vars("x", n, 0, pi)
minimize(-sum(1, n, function(i) return sin(x[i]) * sin(i * x[i]^2 / pi)^20 end))

--> status solved
--> near -74.6218112 1e-7
