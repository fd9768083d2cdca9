"""Headless Neovim as the language server's client, set up as the guide says."""

import os
import shutil
from pathlib import Path
from typing import Any

import pynvim

from pages import blocks
from support import ROOT

# Neovim counts columns in bytes, so its own conversions check the server's UTF-16.
HELPERS = """
local PATIENCE = 120000
local published = {}
vim.lsp.config("*", { flags = { debounce_text_changes = 0 } })
local show = vim.lsp.handlers["textDocument/publishDiagnostics"]
vim.lsp.handlers["textDocument/publishDiagnostics"] = function(failure, result, context)
    show(failure, result, context)
    published[result.uri] = result.version
end

function Forget()
    published = {}
end

function Ask(feature)
    assert(vim.wait(PATIENCE, function() return vim.lsp.get_clients({ bufnr = 0 })[1] ~= nil end, 1), "no server")
    local client = vim.lsp.get_clients({ bufnr = 0 })[1]
    local place = vim.lsp.util.make_position_params(0, client.offset_encoding)
    local answer = assert(client:request_sync("textDocument/" .. feature, place, PATIENCE, 0))
    assert(not answer.err, vim.inspect(answer.err))
    return answer.result, client.offset_encoding
end

function Diagnostics()
    Ask("hover") -- It waits for the server to start.
    local version = vim.lsp.util.buf_versions[vim.api.nvim_get_current_buf()]
    assert(vim.wait(PATIENCE, function() return published[vim.uri_from_bufnr(0)] == version end, 1), "no diagnostics")
    return vim.tbl_map(function(it)
        local text = vim.api.nvim_buf_get_text(0, it.lnum, it.col, it.end_lnum, it.end_col, {})
        return { table.concat(text, "\\n"), vim.diagnostic.severity[it.severity], it.message }
    end, vim.diagnostic.get(0))
end

function Follow()
    local locations, encoding = Ask("definition")
    vim.lsp.util.show_document(locations[1], encoding, { focus = true })
    return vim.api.nvim_get_current_line():sub(vim.fn.col("."))
end

function Accept(label)
    local list, encoding = Ask("completion")
    local item = assert(vim.iter(list.items):find(function(item) return item.label == label end), "not offered")
    vim.lsp.util.apply_text_edits({ item.textEdit }, vim.api.nvim_get_current_buf(), encoding)
    return vim.api.nvim_get_current_line()
end
"""


class Neovim:
    def __init__(self, folder: Path) -> None:
        program = shutil.which("nvim", path=os.pathsep.join([str(ROOT / "target/conda/bin"), os.environ["PATH"]]))
        assert program, "Neovim is not installed: run `cargo xtask test`"
        homes = [f"XDG_{kind}_HOME={folder / kind.lower()}" for kind in ("CACHE", "STATE")]
        self.folder = folder
        self.nvim = pynvim.attach("child", argv=["env", *homes, program, "--clean", "--embed", "--headless", "-n"])
        (set_up,) = [block.code for block in blocks(ROOT / "docs/guide/editors.md") if block.language == "lua"]
        self.nvim.exec_lua(f"{HELPERS}\n{set_up}\nvim.o.virtualedit = 'onemore'")

    def open(self, name: str, text: str) -> None:
        """Edits a new file. A `¦` in the text stands for the cursor."""
        (self.folder / name).write_text(text.replace("¦", ""), encoding="utf-8", newline="")
        self.nvim.command(f"edit! {self.nvim.funcs.fnameescape(str(self.folder / name))}")
        *earlier, line = text.partition("¦")[0].split("\n")
        self.nvim.current.window.cursor = (len(earlier) + 1, len(line.encode())) if "¦" in text else (1, 0)

    def replace(self, text: str) -> None:
        """Changes the whole text, and leaves the cursor at its end."""
        lines = text.split("\n")
        self.nvim.current.buffer[:] = lines
        self.nvim.current.window.cursor = (len(lines), len(lines[-1].encode()))

    def call(self, helper: str, *arguments: str) -> Any:
        return self.nvim.exec_lua(f"return ({helper}(...))", *arguments)
