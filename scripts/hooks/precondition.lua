-- Kearfott's width-optimal preconditioner, as a linear program written in Lua.
local x, y = var("x", -3, 3), var("y", -2, 2)
minimize((4 - 2.1 * x^2 + x^4 / 3) * x^2 + x * y + (4 * y^2 - 4) * y^2)

-- The row is p - q, with p and q at least 0. The program's columns are p, then q,
-- then for each unknown j a bound on the size of row * matrix[.][j].
local function width_optimal(system, i)
  local m = system.m
  local cost, rows = {}, {}
  for k = 1, 2 * m do cost[k] = 0 end
  for j = 1, system.n do
    local least, most = {}, {} -- the ends of row * matrix[.][j]
    for k = 1, m do
      local a = system.matrix[k][j]
      if a.width + system.box[j].width == math.huge then return "midpoint" end
      least[k], least[m + k] = a.lo, -a.hi
      most[k], most[m + k] = a.hi, -a.lo
    end
    cost[2 * m + j] = system.box[j].width
    if j == i then
      least.lo = 1 -- the divisor stays clear of 0
    else
      least[2 * m + j], least.lo = 1, 0
      most[2 * m + j], most.hi = -1, 0
      table.insert(rows, most)
    end
    table.insert(rows, least)
  end

  local answer = lp{ cost = cost, rows = rows, lower = 0 }
  if answer.status ~= "optimal" then return nil end -- skip this unknown
  local row = {}
  for k = 1, m do row[k] = answer.x[k] - answer.x[m + k] end
  return row
end

options{ precondition = width_optimal }

--> status solved
--> value -1.03162845348987735041636543715
--> boxes 2
--> unique
