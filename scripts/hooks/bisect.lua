-- A bisection rule: cut the side of greatest smear at the golden section.
local x = vars("x", 3, -5, 5)
minimize(sum(1, 3, function(i) return x[i]^4 - 16 * x[i]^2 + 5 * x[i] + x[i] * x[i % 3 + 1] end))

local function golden(box)
  local best = 1
  for i = 2, #box do
    if box[i].smear > box[best].smear then best = i end
  end
  return best, box[best].lo + 0.382 * box[best].width
end

for _, rule in ipairs{ "smear", "widest", "round-robin", golden } do
  local result = solve{ bisect = rule }
  print(string.format("%-12s %5d boxes", rule == golden and "golden" or rule, result.stats.boxes), result.objective)
end

--> status solved
--> boxes 3
