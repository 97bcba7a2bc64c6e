-- Repeats the 44 experiments of Kearfott's section 5, and prints his Tables 1 to 3.
-- Each cell is our figure, then the published one in brackets. See docs/paper.md.

local problems = {
  "01-quadratic", "02-camel", "03-levy-3", "04-levy-4", "05-levy-5", "06-levy-6",
  "07-levy-7", "08-levy-8", "09-powell", "10-powell-shifted", "11-oscillating",
}
local strategies = { "boundary", "width", "midpoint", "opposite" }
local columns = { "CPU", "DM", "NFT", "NGCR", "NJR", "NGCN", "NPHI", "NBIS", "CPP" }

-- The published figures, in the order of the columns. Times are seconds on an IBM 3090.
local table1 = {
  { 0.0, 1, 3, 8, 2, 6, 7, 0, 0.0 },
  { 0.0, 4, 10, 38, 10, 22, 22, 3, 0.0 },
  { 10.9, 9, 61, 507, 174, 447, 108, 32, 4.1 },
  { 21.6, 14, 82, 908, 312, 924, 146, 44, 7.8 },
  { 33.8, 15, 90, 1283, 425, 1570, 171, 56, 11.9 },
  { 53.0, 20, 109, 1877, 618, 2574, 208, 69, 17.7 },
  { 80.2, 21, 138, 2697, 917, 4165, 254, 81, 25.1 },
  { 104.9, 33, 143, 3325, 1080, 5584, 277, 94, 32.0 },
  { 35.6, 39, 2321, 21458, 9234, 27164, 3025, 497, 4.1 },
  { 0.8, 5, 62, 418, 146, 521, 100, 27, 0.2 },
  { 34.3, 16, 432, 5954, 1712, 2252, 1086, 419, 9.5 },
}
local table2 = {
  { 375.1, 177, 3451, 38473, 14630, 45229, 5404, 1322, 112.4 },
  { 374.0, 177, 2675, 40290, 15526, 47850, 5638, 1326, 111.9 }, -- 2675 is probably 3675
  { 291.6, 213, 2245, 32007, 9392, 43784, 5069, 1954, 100.9 },
  { 378.8, 177, 3735, 40771, 15766, 48506, 5699, 1327, 112.6 },
}
local table3 = {
  [9] = {
    table1[9],
    { 38.1, 39, 2545, 23278, 10130, 29788, 3259, 501, 4.4 },
    { 17.5, 73, 1175, 15123, 4502, 22012, 2457, 1017, 3.3 },
    { 40.1, 39, 2621, 23895, 10434, 30700, 3337, 503, 4.5 },
  },
  [10] = {
    table1[10],
    { 0.8, 5, 62, 415, 146, 518, 100, 27, 0.2 },
    { 0.6, 5, 52, 382, 103, 397, 100, 36, 0.2 },
    { 0.5, 5, 46, 279, 82, 262, 83, 26, 0.2 },
  },
  [11] = {
    table1[11],
    { 33.7, 16, 432, 5954, 1712, 2252, 1086, 419, 9.4 },
    { 35.3, 18, 531, 7636, 2100, 10500, 1471, 525, 10.5 },
    { 34.4, 16, 432, 5954, 1712, 2252, 1086, 419, 9.5 },
  },
}

-- ours[strategy][problem] and totals[strategy] are rows like those above.
local ours, totals = {}, {}
for s, strategy in ipairs(strategies) do
  ours[s], totals[s] = {}, {}
  for p, name in ipairs(problems) do
    reset()
    dofile(name .. ".lua")
    -- The paper stops on the boxes' width alone, so any gap in the value will do.
    local stats = solve{ method = "kearfott", precondition = strategy, xtol = 1e-3, tol = 1e9 }.stats
    ours[s][p] = {}
    for c, column in ipairs(columns) do
      local figure = column == "CPU" and stats.seconds or stats.paper[column]
      ours[s][p][c] = figure
      totals[s][c] = (totals[s][c] or 0) + figure
    end
  end
end

local function line(label, cell)
  local text = string.format("%-6s", label)
  for c, column in ipairs(columns) do
    text = text .. string.format("%15s", cell(c, column))
  end
  print(text)
end

local function heading(title, label)
  print("\n" .. title)
  line(label, function(_, column) return column end)
end

local function compare(label, figures, published)
  line(label, function(c, column)
    local isTime = column == "CPU" or column == "CPP"
    return string.format(isTime and "%.3f (%.1f)" or "%d (%d)", figures[c], published[c])
  end)
end

heading("Table 1. Strategy 1, by problem: ours (published)", "#")
for p = 1, #problems do
  compare(tostring(p), ours[1][p], table1[p])
end
compare("total", totals[1], table2[1])

heading("Table 2. Totals for each strategy: ours (published)", "str.")
for s = 1, #strategies do
  compare(tostring(s), totals[s], table2[s])
end

heading("Table 3. The strategies on problems 9 to 11: ours (published)", "#/str.")
for p = 9, 11 do
  for s = 1, #strategies do
    compare(p .. "/" .. s, ours[s][p], table3[p][s])
  end
end
