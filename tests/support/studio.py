"""The studio as the command starts it, and plain HTTP to it."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlsplit

# Given a great limit, it derives numbers for as long as it is let.
RUNAWAY = "Fact n Identified by Int Derived from 0, (Foreach n: n + 1).\n?Count(Foreach n: n When Holds(n)) > 0.\n"
# No test may depend on the machine's speed, so a job that can end has no limit of time.
PATIENT = """
from indenture.studio.jobs import JOBS
JOBS.update({name: job._replace(seconds=3600) for name, job in JOBS.items()})
"""
IMPATIENT_WITH_THE_RUNAWAY = f"""
from indenture.studio.job_queue import JobQueue
def answers(queue, job, request, original=JobQueue.answers):
    if request["job"] in ("play", "analyse") and request["draft"]["text"] == {RUNAWAY!r}:
        job = job._replace(seconds=2)
    return original(queue, job, request)
JobQueue.answers = answers
"""


class Studio:
    def __init__(self, process):
        self.process, self.url = process, json.loads(process.stdout.readline())["url"]
        self.port, self.token = urlsplit(self.url).port, self.url.partition("token=")[2]

    def send(self, method, path, body=None, **headers):
        """The status, the headers and the body. A header that is None is left out."""
        headers = {"Authorization": f"Bearer {self.token}"} | headers
        connection = HTTPConnection("127.0.0.1", self.port, timeout=600)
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
    command = [sys.executable, "-P", "-m", "indenture.cli", "studio", *map(str, arguments), "--port", "0", "--json"]
    with TemporaryDirectory() as startup:
        Path(startup, "sitecustomize.py").write_text(PATIENT + fault)
        environment = os.environ | environment
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, [startup, environment.get("PYTHONPATH")]))
        with subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE) as process:
            try:
                yield Studio(process)
            finally:
                process.terminate()
