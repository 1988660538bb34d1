"""JSON-RPC to one URL. No message from here has more of the URL than its host, since the rest may be a secret."""

import ipaddress
import re
import time
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from indenture.support.diagnostics import ChainError, UsageError
from indenture.support.text import shortened

_ANSWER_SECONDS = 30
_PAUSES = (0.1, 0.3, 1, 2, 4, 8)
_LONGEST_PAUSE = 15
_BUSY_STATUSES = (429, 502, 503)
_BUSY_WORDS = re.compile(
    r"rate.?limit|too many requests|request (rate|limit)|per (second|minute)|throttl", re.IGNORECASE
)
_LIMIT_EXCEEDED = -32005  # EIP-1474. Of a search for logs, it may mean too many blocks or results.


class Rejected(ChainError):
    """The node was reached, and answered with an error."""

    def __init__(self, text: str, message: str, data: object = None) -> None:
        super().__init__(text)
        self.message, self.data = message, data


class _Busy(Exception):
    def __init__(self, complaint: str, retry_after: str = "") -> None:
        self.complaint = complaint
        self.seconds = min(int(retry_after), _LONGEST_PAUSE) if re.fullmatch(r"[0-9]{1,9}", retry_after) else 0


def origin(url: str) -> str:
    """The scheme, host and port."""
    with suppress(ValueError):
        parts = urlsplit(url.strip())
        if parts.scheme in ("http", "https") and parts.hostname:
            host = f"[{parts.hostname}]" if ":" in parts.hostname else parts.hostname
            return f"{parts.scheme}://{host}{f':{parts.port}' if parts.port else ''}"
    raise UsageError("a node's URL starts with http:// or https://, as in http://127.0.0.1:8545")


def is_local(url: str) -> bool:
    with suppress(ValueError):
        host = urlsplit(url).hostname or ""
        return host == "localhost" or ipaddress.ip_address(host).is_loopback
    return False


class Connection:
    """It takes answers as the node gives them, so web3's objection to proof-of-authority headers never arises."""

    def __init__(self, url: str) -> None:
        self.name = origin(url)
        from requests import Session
        from web3 import HTTPProvider

        parts = urlsplit(url.strip())
        secrets = [
            parts.username,
            parts.password,
            parts.query,
            *parts.path.split("/"),
            *dict(parse_qsl(parts.query)).values(),
        ]
        self._secrets = sorted((each for each in secrets if each and len(each) > 3), key=len, reverse=True)
        session = Session()
        session.trust_env = not is_local(self.name)  # A proxy could not reach this machine's own node.
        self._provider = HTTPProvider(url.strip(), {"timeout": _ANSWER_SECONDS}, session, None)

    def request(self, method: str, *parameters: Any) -> Any:
        """Raises ChainError. A repeat is always safe, since every transaction has its nonce."""
        pauses = iter(_PAUSES)
        while True:
            try:
                return self._result(method, self._post(method, list(parameters)))
            except _Busy as busy:
                if (pause := next(pauses, None)) is None:
                    raise ChainError(f"the node at {self.name} {busy.complaint}; try later, or use another") from None
                time.sleep(max(pause, busy.seconds))

    def _post(self, method: Any, parameters: list[Any]) -> Any:
        import requests

        try:
            return self._provider.make_request(method, parameters)
        except requests.HTTPError as failure:
            return self._http_failure(failure.response)
        except requests.Timeout:
            raise ChainError(f"the node at {self.name} has not answered in {_ANSWER_SECONDS} seconds") from None
        except requests.exceptions.SSLError:
            raise ChainError(f"no secure connection can be made to the node at {self.name}") from None
        except requests.RequestException:
            raise ChainError(f"cannot reach the node at {self.name}; is it running?") from None
        except (ValueError, RecursionError):
            raise self.not_understood(method) from None

    def _http_failure(self, response: Any) -> Any:
        status = response.status_code
        if status in _BUSY_STATUSES:
            raise _Busy(f"is too busy (HTTP {status})", response.headers.get("Retry-After", "")) from None
        with suppress(ValueError, TypeError, KeyError):
            return {"error": response.json()["error"]}
        return {
            "error": {"message": f"HTTP {status}" + ("; check the URL and its key" if 401 <= status <= 404 else "")}
        }

    def _result(self, method: str, answer: Any) -> Any:
        if not isinstance(answer, dict) or not (answer.get("error") or "result" in answer):
            raise self.not_understood(method)
        if not answer.get("error"):
            return answer["result"]
        error = answer["error"] if isinstance(answer["error"], dict) else {"message": answer["error"]}
        message, code = str(error.get("message")), error.get("code")
        is_limited = code == 429 or (code == _LIMIT_EXCEEDED and method != "eth_getLogs")
        if "revert" not in message.lower() and (is_limited or _BUSY_WORDS.search(message)):
            raise _Busy("keeps saying that its rate limit is reached")
        for secret in self._secrets:
            message = message.replace(secret, "...")
        raise Rejected(
            f"the node at {self.name} refuses {method}: {shortened(message, 200)}", message, error.get("data")
        )

    def not_understood(self, method: str) -> ChainError:
        return ChainError(f"the answer of {self.name} to {method} is not an Ethereum node's")
