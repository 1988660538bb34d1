"""The studio as the command starts it, and plain HTTP to it."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlsplit

# Given a great limit, it derives numbers for as long as it is let.
RUNAWAY = "Fact n Identified by Int Derived from 0, (Foreach n: n + 1).\n?Count(Foreach n: n When Holds(n)) > 0.\n"
IMPATIENT = """
from indenture.studio.jobs import JOBS
JOBS.update({name: JOBS[name]._replace(seconds=3) for name in ("play", "analyse")})
"""


class Studio:
    def __init__(self, process):
        self.process, self.url = process, json.loads(process.stdout.readline())["url"]
        self.port, self.token = urlsplit(self.url).port, self.url.partition("token=")[2]

    def send(self, method, path, body=None, **headers):
        """The status, the headers and the body. A header that is None is left out."""
        headers = {"Authorization": f"Bearer {self.token}"} | headers
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            body = json.dumps(body) if isinstance(body, dict) else body
            connection.request(method, path, body, {name: each for name, each in headers.items() if each is not None})
            response = connection.getresponse()
            return response.status, response.headers, response.read()
        finally:
            connection.close()

    def ask(self, method, path, body=None, status=200):
        got, _, content = self.send(method, f"/api/{path}", body)
        assert got == status, content
        return json.loads(content.splitlines()[-1])

    def job(self, job, text, language="eflint", options=None, **given):
        draft = {"name": "draft", "language": language, "text": text, "options": options or {}, "is_the_file": True}
        return self.ask("POST", f"jobs/{job}", {"draft": draft, **given})


@contextmanager
def running_studio(folder, *arguments, fault="", **environment):
    """`fault` is Python that each of its processes runs first."""
    if fault:
        (folder / "faults").mkdir()
        (folder / "faults" / "sitecustomize.py").write_text(fault)
        environment["PYTHONPATH"] = str(folder / "faults")
    command = [sys.executable, "-P", "-m", "indenture.cli", "studio", *map(str, arguments), "--port", "0", "--json"]
    with subprocess.Popen(command, cwd=folder, env=os.environ | environment, stdout=subprocess.PIPE) as process:
        try:
            yield Studio(process)
        finally:
            process.terminate()
