"""Just enough of the Language Server Protocol to ask `mlirexpr lsp` one thing at a time."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from subprocess import PIPE, Popen
from typing import IO, Any


class Client:
    def __init__(self, requests: IO[bytes], answers: IO[bytes]) -> None:
        self._requests, self._answers, self._ids = requests, answers, count()

    def notify(self, method: str, params: object, **fields: object) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **fields}).encode()
        self._requests.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self._requests.flush()

    def receive(self) -> Any:
        length = int(self._answers.readline().removeprefix(b"Content-Length:"))
        self._answers.readline()
        return json.loads(self._answers.read(length))

    def request(self, method: str, params: object) -> Any:
        """The whole response. Diagnostics that come before it are dropped."""
        self.notify(method, params, id=next(self._ids))
        while "id" not in (message := self.receive()):
            pass
        return message

    def open(self, uri: str, text: str) -> Any:
        """The diagnostics of a file that is opened, or opened again."""
        item = {"uri": uri, "languageId": "", "version": 0, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})
        return self.receive()["params"]["diagnostics"]

    def ask(self, feature: str, uri: str, line: int, character: int) -> Any:
        place = {"textDocument": {"uri": uri}, "position": {"line": line, "character": character}}
        return self.request(f"textDocument/{feature}", place)


@contextmanager
def language_server() -> Iterator[Client]:
    with Popen(["mlirexpr", "lsp"], stdin=PIPE, stdout=PIPE) as server:
        assert server.stdin and server.stdout
        client = Client(server.stdin, server.stdout)
        client.request("initialize", {"processId": None, "rootUri": None, "capabilities": {}})
        client.notify("initialized", {})
        yield client
        client.request("shutdown", None)
        client.notify("exit", None)
        if server.wait():
            raise RuntimeError(f"the language server ended with status {server.returncode}")
