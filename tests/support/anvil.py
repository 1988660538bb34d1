"""A real anvil on loopback, and a proxy in front of it that can misbehave."""

import json
import subprocess
import threading
import time
from contextlib import contextmanager
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from eth_utils import to_checksum_address

from indenture.evm.abi import Abi
from support.tools import compiled, foundry

ETHER = 10**18


class Anvil:
    def __init__(self, port):
        self.port, self.url = port, f"http://127.0.0.1:{port}"
        self.accounts = [to_checksum_address(each) for each in self.ask("eth_accounts")]

    def post(self, request):
        connection = HTTPConnection("127.0.0.1", self.port)
        try:
            connection.request("POST", "/", json.dumps(request), {"Content-Type": "application/json"})
            return json.load(connection.getresponse())
        finally:
            connection.close()

    def ask(self, method, *params):
        answer = self.post({"jsonrpc": "2.0", "id": 1, "method": method, "params": params})
        assert "result" in answer, answer
        return answer["result"]

    def balance(self, address):
        return int(self.ask("eth_getBalance", address, "latest"), 16)

    def fund(self, address, wei=100 * ETHER):
        self.ask("anvil_setBalance", address, hex(wei))

    def sent_by(self, address):
        return int(self.ask("eth_getTransactionCount", address, "pending"), 16)

    def head(self):
        return int(self.ask("eth_blockNumber"), 16)

    def time(self):
        return int(self.ask("eth_getBlockByNumber", "latest", False)["timestamp"], 16)

    def pass_time(self, seconds):
        """Nothing is mined, as on a development chain where nobody acts."""
        self.ask("evm_increaseTime", seconds)

    def fees_of(self, address):
        blocks = (self.ask("eth_getBlockReceipts", hex(number)) for number in range(1, self.head() + 1))
        own = (each for block in blocks for each in block if each["from"] == address.lower())
        return sum(int(each["gasUsed"], 16) * int(each["effectiveGasPrice"], 16) for each in own)

    def transact(self, sender, to, data, value=0):
        transaction = {"from": sender, "to": to, "data": f"0x{data.hex()}", "value": hex(value), "gas": hex(9_000_000)}
        receipt = self.ask("eth_sendTransactionSync", transaction)
        assert receipt["status"] == "0x1"
        return receipt

    def deploy(self, name, *arguments):
        items, bytecode = compiled(name)
        creation = bytes.fromhex(bytecode) + Abi(items).constructor_arguments(*arguments)
        return OnAnvil(self, self.transact(self.accounts[-1], None, creation)["contractAddress"], items)


class OnAnvil:
    def __init__(self, anvil, address, items):
        self.anvil, self.address, self.abi = anvil, to_checksum_address(address), Abi(items)

    def send(self, function, *arguments, sender=None, value=0):
        data = self.abi.call(function, *arguments)
        return self.anvil.transact(sender or self.anvil.accounts[-1], self.address, data, value)

    def view(self, function, *arguments):
        call = {"to": self.address, "data": f"0x{self.abi.call(function, *arguments).hex()}"}
        answer = self.abi.answer(function, bytes.fromhex(self.anvil.ask("eth_call", call, "latest")[2:]))
        return to_checksum_address(answer) if isinstance(answer, str) and answer.startswith("0x") else answer


@contextmanager
def running_anvil(folder, *flags):
    log = folder / f"anvil-{time.monotonic_ns()}.log"
    command = [foundry("anvil"), "--host", "127.0.0.1", "--port", "0", "--cache-path", folder / "anvil", *flags]
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as process:
        try:
            while not (lines := [each for each in log.read_text().split("\n")[:-1] if "Listening on" in each]):
                assert process.poll() is None, log.read_text()
                time.sleep(0.01)
            yield Anvil(int(lines[0].rpartition(":")[2]))
        finally:
            process.kill()


class HttpError(Exception):
    """Raised by a fault, with a status and perhaps a body. With no status, the connection is dropped."""


def error(code, message):
    return {"error": {"code": code, "message": message}}


class Proxy(ThreadingHTTPServer):
    """`fault(method, params, forward)` gives each answer. `forward()` is what anvil says."""

    def __init__(self, anvil):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.anvil, self.url, self.methods = anvil, f"http://127.0.0.1:{self.server_port}", []
        self.mend()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def mend(self):
        self.fault = lambda method, params, forward: forward()

    def stop(self):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        request = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.methods.append(request["method"])
        try:
            answer = self.server.fault(request["method"], request["params"], lambda: self.server.anvil.post(request))
            status, body = 200, json.dumps({"jsonrpc": "2.0", "id": request["id"], **answer})
        except HttpError as failure:
            if not failure.args:
                return
            status, body = (*failure.args, "")[:2]
        self.send_response(status)
        self.send_header("Content-Length", str(len(body.encode())))
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass
