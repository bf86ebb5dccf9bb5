-- Quoin for Neovim 0.11 or later. Copy this file into ~/.config/nvim/plugin/.

local function cursor(client)
  return vim.lsp.util.make_position_params(0, client.offset_encoding)
end

local function on_attach(client, buffer)
  local group = vim.api.nvim_create_augroup("quoin." .. buffer, {})
  vim.api.nvim_create_autocmd({ "CursorMoved", "CursorMovedI", "BufEnter" }, {
    group = group,
    buffer = buffer,
    callback = function()
      client:notify("quoin/cursor", cursor(client))
    end,
  })
  vim.api.nvim_buf_create_user_command(buffer, "QuoinShow", function()
    client:exec_cmd({ title = "Show", command = "quoin.show", arguments = { cursor(client) } }, { bufnr = buffer })
  end, { desc = "Show this place in Quoin's window" })
end

vim.lsp.config("quoin", {
  cmd = { "quoin", "lsp" },
  filetypes = { "tex", "plaintex", "bib" },
  -- Neovim would otherwise hold each key back for 150 ms.
  flags = { debounce_text_changes = 0 },
  -- One server has all documents, and so there is one window.
  reuse_client = function(client)
    return client.name == "quoin" and not client:is_stopped()
  end,
  on_attach = on_attach,
})
vim.lsp.enable("quoin")
