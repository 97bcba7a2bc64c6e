-- Every steady state of a cooled, stirred reactor with one exothermic reaction.
-- Newton's method finds one state from each guess; this proves that there are three and no more.
local conversion, heat = var("conversion", 0, 1), var("heat", 0, 8)
local damkohler, heat_of_reaction, cooling, activation = 0.072, 8, 0.3, 20

local rate = damkohler * (1 - conversion) * exp(heat / (1 + heat / activation))
local mass_balance = rate - conversion
local heat_balance = heat_of_reaction * rate - heat - cooling * heat
find_roots{ mass_balance, heat_balance }
local result = solve()
print(result)

-- In two variables, a state is stable if the Jacobian has a positive determinant
-- and a negative trace. Enclosures over the whole box make that a proof too.
print()
for k, state in ipairs(result.solutions) do
  local f, g = gradient(mass_balance, state.box), gradient(heat_balance, state.box)
  local determinant, trace = f[1] * g[2] - f[2] * g[1], f[1] + g[2]
  local verdict = "of unknown stability"
  if determinant.lo > 0 and trace.hi < 0 then verdict = "stable" end
  if determinant.hi < 0 or trace.lo > 0 then verdict = "unstable" end
  print(string.format("State %d is %s.", k, verdict))
end

--> status solved
--> boxes 3
--> unique
