"""What the studio's server refuses, over real HTTP."""

import json
import os
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from select import select

import pytest

from indenture.cli import main
from indenture.studio.jobs import JOBS
from support.drafts import stipula
from support.studio import IMPATIENT_WITH_THE_RUNAWAY, RUNAWAY, running_studio

pytestmark = pytest.mark.toolchain  # Starting the studio builds its page, with npm.

TEXT = stipula("@S A : f { } => @T")
ROUTES = [
    *(("GET", f"/api/{each}") for each in ("start", "file", "unknown")),
    ("PUT", "/api/file"),
    *(("POST", f"/api/{each}") for each in ("decode", *(f"jobs/{job}" for job in JOBS))),
]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studio") / "drafts"
    folder.mkdir()
    with running_studio(folder, "text.stipula", INDENTURE_PRIVATE_KEY="ab" * 32) as studio:
        studio.file = folder / "text.stipula"
        yield studio


@pytest.fixture
def studio(served):
    served.file.unlink(missing_ok=True)
    served.file.write_text(TEXT)
    return served


def save(studio, text, **settings):
    revision = settings.pop("revision", None) or studio.ask("GET", "file")["revision"]
    return studio.ask("PUT", "file", {"text": text, "revision": revision}, **settings)


def workers_of(studio):
    pid = studio.process.pid
    return [int(pid) for each in Path(f"/proc/{pid}/task").iterdir() for pid in (each / "children").read_text().split()]


@on_linux
def test_it_listens_on_loopback_only(studio):
    rows = (line.split() for name in ("tcp", "tcp6") for line in _lines(Path("/proc/net", name)))
    listening = [row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{studio.port:04X}")]
    assert listening == [f"0100007F:{studio.port:04X}"]


def _lines(path):
    return path.read_text().splitlines()[1:] if path.exists() else []


@pytest.mark.parametrize("path", ["/", "/studio.js", "/api/start"])
def test_a_foreign_host_or_origin_is_refused(studio, path):
    own = f"localhost:{studio.port}"
    assert studio.send("GET", path, Host=own, Origin=f"http://{own}")[0] == 200
    for host in (f"example.com:{studio.port}", "127.0.0.1", f"{own}.example.com", f"127.0.0.1:{studio.port + 1}"):
        assert studio.send("GET", path, Host=host)[0] == 403
    for origin in ("http://example.com", "null", "http://127.0.0.1:1", f"https://127.0.0.1:{studio.port}"):
        assert studio.send("GET", path, Origin=origin)[0] == 403


@pytest.mark.parametrize(("method", "path"), ROUTES)
def test_every_api_route_needs_the_token(studio, method, path):
    for given in (None, "Bearer ", f"Bearer {studio.token[:-1]}", studio.token, "Bearer é"):
        assert studio.send(method, f"{path}?token={studio.token}", "{}", Authorization=given)[0] == 401


def test_the_token_is_new_at_each_start_and_in_no_page(studio, tmp_path):
    with running_studio(tmp_path) as other:
        assert other.send("GET", "/api/start", Authorization=f"Bearer {studio.token}")[0] == 401
        assert "no file" in other.ask("PUT", "file", {"text": "", "revision": None}, status=404)["error"]
    assert studio.token.encode() not in studio.send("GET", "/")[2]
    assert list(tmp_path.iterdir()) == []


def test_every_answer_has_the_policy(studio):
    for path in ("/", "/studio.js", "/api/start", "/nothing"):
        policy = studio.send("GET", path)[1]["Content-Security-Policy"]
        assert "default-src 'none'; script-src 'self';" in policy and "unsafe" not in policy


@pytest.mark.parametrize("path", ["/index.html", "/..", "/%2e%2e%2fpackage.json", "/text.stipula", "//api/start"])
def test_it_serves_no_other_file(studio, path):
    assert studio.send("GET", path, Authorization=None)[0] == 404


def test_it_writes_only_its_file_and_replaces_it_whole(studio):
    others = set(studio.file.parent.iterdir())
    with studio.file.open() as reader:
        save(studio, "new")
        assert (reader.read(), studio.file.read_text()) == (TEXT, "new")
    revision = studio.ask("GET", "file")["revision"]
    studio.ask("PUT", "file", {"text": "x", "revision": revision, "name": "other.stipula"}, status=400)
    assert set(studio.file.parent.iterdir()) == others


def test_it_does_not_write_over_a_change_on_disk(studio):
    revision = studio.ask("GET", "file")["revision"]
    studio.file.write_text("theirs")
    assert "changed on disk" in save(studio, "mine", revision=revision, status=409)["error"]
    studio.ask("PUT", "file", {"text": "mine", "revision": None}, status=409)
    assert studio.file.read_text() == "theirs"


@pytest.mark.parametrize(
    ("encoding", "newline", "text", "becomes"),
    [
        ("utf-8-sig", "\r\n", "é\u00a0→\n", "utf-8-sig"),
        ("utf-16", "\r\n", "é→\n", "utf-16"),
        ("cp1252", "\r", "Zoë\n", "cp1252"),
        ("cp1252", "\n", "Zoë →\n", "utf-8"),
    ],
)
def test_a_file_is_saved_as_it_was(studio, encoding, newline, text, becomes):
    studio.file.write_text("// Zoë\n", encoding, newline=newline)
    studio.file.chmod(0o660)
    assert studio.ask("GET", "file")["text"] == "// Zoë\n"
    save(studio, text)
    assert studio.file.read_bytes() == text.replace("\n", newline).encode(becomes)
    assert studio.file.stat().st_mode & 0o777 == 0o660


def test_a_read_only_file_stays_and_a_missing_one_is_made(studio):
    studio.file.chmod(0o444)
    assert "read-only" in save(studio, "new", status=400)["error"]
    studio.file.unlink()
    save(studio, "new")
    assert studio.file.read_text() == "new"


def test_imports_and_includes_resolve_only_beside_the_file(studio):
    folder = studio.file.parent
    for path in (folder / "near.eflint", folder.parent / "far.eflint", folder / "secret.txt"):
        path.write_text("Fact a.")
    for path in (folder / "near.l4", folder.parent / "far.l4"):
        path.write_text("x MEANS 1")
    for suffix in ("eflint", "l4"):
        (folder / f"link.{suffix}").symlink_to(folder.parent / f"far.{suffix}")

    def codes(text, language):
        answer = studio.job("diagnose", text, language)
        return [each["code"] for each in answer.get("result", answer)["diagnostics"]]

    assert codes('#include "near.eflint".', "eflint") + codes("IMPORT near", "l4") == []
    for name in ("../far.eflint", str(folder.parent / "far.eflint"), "link.eflint", "secret.txt"):
        assert codes(f'#include "{name}".', "eflint") == ["missing-include"]
    assert codes("IMPORT link", "l4") == ["missing-import"]
    copy = {"name": "a.l4", "language": "l4", "text": "IMPORT near", "options": {}, "is_the_file": False}
    assert studio.ask("POST", "jobs/diagnose", {"draft": copy})["diagnostics"][0]["code"] == "missing-import"


@on_linux
def test_it_holds_no_key(studio):
    studio.job("diagnose", "")
    environments = [Path(f"/proc/{pid}/environ").read_bytes() for pid in workers_of(studio)]
    assert environments and not any(b"INDENTURE_PRIVATE_KEY" in each for each in environments)
    for job in ("deploy", "sign", "call"):
        studio.ask("POST", f"jobs/{job}", {}, status=404)


def test_what_is_too_large_or_malformed_gets_a_clear_message(studio):
    assert "1,048,576 bytes" in studio.ask("POST", "jobs/diagnose", "x" * 5_000_000, status=413)["error"]
    assert "larger than the limit" in studio.job("diagnose", "x" * 1_100_000)["error"]
    assert "larger than the limit" in save(studio, "x" * 1_100_000, status=400)["error"]
    for body in ("", "[" * 100_000, b"\xff", '{"draft": 1}', '{"draft": {"text": "\\ud800"}}'):
        assert "malformed" in studio.ask("POST", "jobs/play", body, status=400)["error"]
    assert "not a language" in studio.job("diagnose", "", "..")["error"]
    assert "at most 1,000 steps" in studio.job("play", TEXT, "stipula", steps=["wait 1"] * 1_001)["error"]
    assert studio.job("diagnose", TEXT, "stipula") == {"result": {"diagnostics": []}}


def test_a_runaway_program_is_stopped(tmp_path):
    with running_studio(tmp_path, fault=IMPATIENT_WITH_THE_RUNAWAY) as studio:
        answer = studio.job("analyse", RUNAWAY, options={"limit": "9" * 12})
        assert "took over 2 seconds, and was stopped" in answer["error"]
        assert "result" in studio.job("analyse", "Fact a.")


def test_a_runaway_holds_up_no_diagnostics_and_is_stopped_when_nobody_waits_for_it(tmp_path):
    draft = {"name": "a", "language": "eflint", "text": RUNAWAY, "options": {"limit": "9" * 12}, "is_the_file": False}
    body = json.dumps({"draft": draft})
    with running_studio(tmp_path) as studio:
        head = f"Host: 127.0.0.1:{studio.port}\r\nAuthorization: Bearer {studio.token}\r\nContent-Length: {len(body)}"
        with socket.create_connection(("127.0.0.1", studio.port)) as connection:
            connection.sendall(f"POST /api/jobs/analyse HTTP/1.1\r\n{head}\r\n\r\n{body}".encode())
            assert connection.recv(12) == b"HTTP/1.1 200"
            assert studio.job("diagnose", "Fact a.") == {"result": {"diagnostics": []}}
        assert "result" in studio.job("analyse", "Fact a.")


@on_linux
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_it_leaves_no_process(tmp_path, stop):
    with running_studio(tmp_path) as studio:
        studio.job("diagnose", "")
        workers = workers_of(studio)
        studio.process.send_signal(stop)
        assert studio.process.wait(30) in (0, -signal.SIGTERM)
    assert workers and not any(Path(f"/proc/{each}").exists() for each in workers)


@on_linux
def test_a_runaway_does_not_outlive_a_killed_server(tmp_path):
    with running_studio(tmp_path) as studio, ThreadPoolExecutor() as pool:
        studio.job("analyse", "")
        workers = [os.pidfd_open(each) for each in workers_of(studio)]
        pool.submit(studio.job, "analyse", RUNAWAY, options={"limit": "9" * 12})
        studio.job("play", "", steps=[])
        studio.process.kill()
    assert all(select([each], [], [], 60)[0] for each in workers)


def test_what_it_cannot_start_with_is_said(studio, tmp_path, capsys, monkeypatch):
    def failure(*arguments, exits=2):
        assert main(["studio", *map(str, arguments)]) == exits
        return capsys.readouterr().err

    assert "in use" in failure("--port", studio.port)
    assert "no folder" in failure(tmp_path / "missing" / "a.l4")
    assert "cannot tell the language" in failure("notes.txt")
    assert "name one" in failure("--option", "unit=hour")
    monkeypatch.setenv("INDENTURE_CACHE", str(tmp_path))
    monkeypatch.setenv("PATH", "")
    assert "npm is not on the PATH" in failure(exits=3)
