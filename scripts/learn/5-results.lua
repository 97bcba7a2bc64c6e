-- A script can take arguments, solve many problems and read the results.
-- Try: ivlua scripts/learn/5-results.lua 9
local steps = tonumber(arg[1] or 5)

print("tilt   minimum   at")
for i = 1, steps do
  local tilt = (i - (steps + 1) / 2) / 4
  reset()
  local x = var("x", -2, 2)
  minimize((x^2 - 1)^2 + tilt * x)
  local result = solve{ tol = 1e-9 }

  local places = {}
  for k, solution in ipairs(result.solutions) do
    places[k] = string.format("%.4f", solution.box.x.mid)
  end
  print(string.format("%5.2f  %8.5f  %s", tilt, result.objective.mid, table.concat(places, " or ")))
end

--> status solved
--> boxes 1
