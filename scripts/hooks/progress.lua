-- Stop a hard search as soon as it has answered the question: can the energy of
-- this chain of spins go below -9? A point below -9 settles it; no more is needed.
local n = 10
local angle = vars("angle", n, -pi, pi)
local energy = 0
for i = 1, n do
  for j = 1, i - 1 do energy = energy + sin(i * j) * cos(angle[i] - angle[j]) end
end
minimize(energy)

local result = solve{ progress = function(state)
  return state.objective.hi < -9 or state.objective.lo > -9
end }
print(result.objective.hi < -9 and "yes" or "no", result.objective)

--> status stopped
