-- Run by app/tests/lsp/clients.rs, in a folder with main.tex and part.tex, and with a display for the window.

local function wait_for(what, is_there)
  assert(vim.wait(120000, is_there, 20), "never came: " .. what)
end

local events = {}
vim.lsp.handlers["quoin/event"] = function(_, event)
  table.insert(events, event)
end

local function wait_for_event(name, page)
  wait_for(name, function()
    local version = vim.lsp.util.buf_versions[vim.api.nvim_get_current_buf()]
    return vim.iter(events):any(function(event)
      return event.event == name and event.page == page and event.versions[vim.uri_from_bufnr(0)] == version
    end)
  end)
end

vim.cmd("filetype on | edit part.tex")
wait_for("the error", function()
  return #vim.diagnostic.get(0) == 1
end)
local slip = vim.diagnostic.get(0)[1]
local marked = vim.api.nvim_buf_get_text(0, slip.lnum, slip.col, slip.end_lnum, slip.end_col, {})[1]
assert(marked == "\\centreline", marked)

vim.api.nvim_win_set_cursor(0, { slip.lnum + 1, slip.col })
vim.lsp.buf.code_action({
  apply = true,
  filter = function(action)
    return action.isPreferred
  end,
})
wait_for("the cure", function()
  return #vim.diagnostic.get(0) == 0
end)
assert(vim.fn.getline(3) == "\\drop é😀.\\centerline{Title}", vim.fn.getline(3))

vim.api.nvim_feedkeys(vim.keycode("Go\\vfill\\eject Two.<Esc>"), "nx", false)
wait_for_event("page", 2)
wait_for_event("done")

vim.cmd("edit main.tex")
wait_for("the second buffer", function()
  return vim.fn.exists(":QuoinShow") == 2
end)
assert(#vim.lsp.get_clients() == 1)
vim.cmd("QuoinShow")

-- The window may not be there yet.
wait_for("the click", function()
  local click = "mousemove 500 400 keydown ctrl sleep 0.2 click 1 keyup ctrl sleep 0.5"
  vim.system(vim.split("xdotool search --name Quoin windowfocus " .. click, " ")):wait()
  return vim.fn.expand("%:t") == "part.tex"
end)
assert(vim.fn.line(".") >= 2 and vim.bo.modified)
print("All steps passed")
