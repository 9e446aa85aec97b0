-- Run by `.ci/neovim` in a new package. It works as a user does, and leaves Neovim with success only if all went well.

local function wait_for(what, condition)
  assert(vim.wait(20000, condition, 10), "timed out waiting for " .. what)
end

local function line(number, buffer)
  return vim.api.nvim_buf_get_lines(buffer or 0, number - 1, number, true)[1]
end

local function go_to(number, word)
  vim.api.nvim_win_set_cursor(0, { number, line(number):find(word, 1, true) - 1 })
end

vim.fn.writefile({
  "module Shapes (area) where",
  "",
  "--- The area of a square.",
  "area :: Int -> Int",
  "area side = side * side",
}, "src/Shapes.curry")
vim.fn.writefile({ "import Shapes (area)", "", "main :: IO ()", 'main   =   print ("😀", arae 3)' }, "src/Main.curry")

vim.cmd("edit src/Main.curry")
local main = vim.api.nvim_get_current_buf()
local client = vim.lsp.start_client({ name = "tadka", cmd = { vim.env.TADKA, "lsp" }, root_dir = vim.fn.getcwd() })
vim.lsp.buf_attach_client(main, client)

wait_for("an error", function() return #vim.diagnostic.get(main) > 0 end)
local fault = vim.diagnostic.get(main)[1]
assert(fault.code == "unknown-name" and line(4):sub(fault.col + 1, fault.end_col) == "arae", vim.inspect(fault))
vim.api.nvim_buf_set_text(main, 3, fault.col, 3, fault.end_col, { "area" })
wait_for("the error to go", function() return #vim.diagnostic.get(main) == 0 end)

go_to(4, "area")
vim.lsp.buf.hover()
wait_for("a floating window", function() return #vim.api.nvim_list_wins() == 2 end)
local window = vim.api.nvim_list_wins()[2]
local hover = table.concat(vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(window), 0, -1, true), "\n")
for _, part in ipairs({ "area :: Int -> Int", "It cannot choose or fail", "The area of a square." }) do
  assert(hover:find(part, 1, true), hover)
end
vim.api.nvim_win_close(window, true)

vim.lsp.buf.definition()
wait_for("the definition", function() return vim.fn.expand("%:t") == "Shapes.curry" end)
assert(vim.api.nvim_get_current_line() == "area side = side * side")
local shapes = vim.api.nvim_get_current_buf()

vim.api.nvim_set_current_buf(main)
go_to(4, "print")
vim.lsp.buf.definition()
wait_for("the Prelude", function() return vim.fn.expand("%:t") == "Prelude.curry" end)
assert(vim.startswith(vim.api.nvim_get_current_line(), "print "))

vim.api.nvim_set_current_buf(main)
go_to(4, "area")
vim.lsp.buf.rename("surface")
wait_for("the new name", function() return line(1, main) == "import Shapes (surface)" end)
assert(line(1, shapes) == "module Shapes (surface) where" and line(5, shapes) == "surface side = side * side")

-- Neovim 0.8 has given this function a new name.
local format = vim.lsp.buf.format or vim.lsp.buf.formatting
format()
wait_for("the formatted text", function() return line(4, main) == 'main = print ("😀", surface 3)' end)

vim.cmd("silent wall")
print("Neovim has had diagnostics, hover, definitions, a renaming and formatting.\n")
vim.cmd("qall")
