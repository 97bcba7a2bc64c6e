-- A workload for timing: every pair of variables is coupled, so the search cannot finish.
-- Run it with --box-limit or --time-limit.
local n = 12
local x = vars("x", n, -5, 5)
local f = sum(1, n, function(i) return x[i]^2 end) / 10
for i = 1, n do
  for j = 1, i - 1 do f = f + cos(x[i] * x[j] + i * j) end
end
minimize(f)

--> flags --box-limit 2000
--> status stopped
