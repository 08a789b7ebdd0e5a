"""The routes for programs, and what the server refuses."""

import json
import re
import socket
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from symctrl.cli import serving as serve_command
from symctrl.tasks import catalog
from symctrl.web import guard
from symctrl.web.app import REQUEST_BYTES
from tests.web.serving import ROOT, RUNAWAY, serving

EXPM = {"task": "expm", "given": {"A": "[0 1; -2 -3]"}}


def test_solving_returns_the_json_of_the_command_line(server, command):
    status, answer = server.send("/api/solve", {"task": "expm", "given": {"A": [[0, 1], [-2, -3]], "method": "jordan"}})
    assert (status, answer["results"]["Phi"][0][0]) == (200, "2*exp(-t) - exp(-2*t)")
    assert answer == json.loads(command("expm", "[0 1; -2 -3]", "--method", "jordan", "--format", "json").out)


def test_the_requests_in_the_manual_are_answered(server):
    requests = re.findall(r"^curl \S+(/api/\w+) -d '(.*)'$", (ROOT / "docs/page.md").read_text("utf-8"), re.M)
    assert [server.send(path, body)[0] for path, body in requests] == [200, 200]


def test_checking_returns_the_json_of_the_command_line(server, command):
    status, answer = server.send("/api/check", {"task": "routh", "given": {"p": "s^2 + s + K"}, "answer": "K < 0"})
    assert (status, answer["correct"]) == (200, False)
    assert answer == json.loads(command("check", "routh", "s^2 + s + K", "--answer", "K < 0", "--format", "json").out)


@pytest.mark.parametrize("join", [list, "\n".join])
def test_work_is_a_list_or_text(server, join):
    _, answer = server.send("/api/check", EXPM | {"work": join(["det(sI - A) = s^2 - 3s + 2", "λ1 = 1, λ2 = 2"])})
    assert [line["status"] for line in answer["lines"]] == ["wrong", "follows"]


@pytest.mark.parametrize(
    ("path", "body", "message"),
    [
        ("/api/solve", b"task=expm", "not JSON"),
        ("/api/solve", b"\xff\xfe\xff", "not JSON"),
        ("/api/solve", b"[]", "must be an object"),
        ("/api/solve", b'{"task": "det", "given": {"A": NaN}}', "NaN is no number"),
        ("/api/solve", b'{"task": "det", "given": {"A": 1e999}}', "A"),
        pytest.param("/api/solve", b"[" * 100_000, "nested too deeply", id="deep"),
        ("/api/solve", {}, "names no task"),
        ("/api/solve", {"task": "exmp"}, "Did you mean expm?"),
        ("/api/solve", {"task": 3}, "task must be text"),
        ("/api/solve", {"task": "expm", "givens": {}}, "Did you mean given?"),
        ("/api/solve", {"task": "expm", "given": "[1]"}, "given must be an object"),
        ("/api/solve", {"task": "expm"}, "A is missing"),
        ("/api/solve", {"task": "expm", "given": {"A": "[1 2]"}}, "A must be square"),
        ("/api/solve", {"task": "expm", "given": {"A": {"rows": 2}}}, "A"),
        ("/api/solve", {"task": "expm", "given": {"A": "[1 \ud800]"}}, "Cannot read A"),
        ("/api/check", EXPM, "either answer or work"),
        ("/api/check", EXPM | {"work": [1]}, "must be text"),
        ("/api/check", {"task": "det", "given": {"A": "1", "answer": "1"}}, "belongs beside given"),
        ("/page/latex", EXPM | {"path": [99]}, "no such step"),
        ("/page/download", EXPM | {"format": "../x"}, "format must be one of"),
    ],
)
def test_bad_input_gets_its_message(server, path, body, message):
    status, answer = server.send(path, body)
    assert status == 400
    assert message in answer["error"]


def test_no_request_reads_a_file(server):
    for name, text in (("matrix.txt", "[12345]"), ("work.txt", "det(A) = 12345")):
        (server.folder / name).write_text(text)
    forms = ["@{}", " @{}", "{}", f"@{server.folder}/{{}}", f"{server.folder}/{{}}", "-"]
    for form in forms:
        matrix, work = form.format("matrix.txt"), form.format("work.txt")
        requests = [
            ("/api/solve", {"task": "det", "given": {"A": matrix}}),
            ("/api/solve", {"task": "det", "given": {"A": [matrix]}}),
            ("/page/read", {"task": "det", "given": {"A": matrix}}),
            ("/api/check", {"task": "det", "given": {"A": "[1]"}, "work": work}),
            ("/api/check", {"task": "det", "given": {"A": "[1]"}, "answer": work}),
        ]
        for path, body in requests:
            status, answer = server.send(path, body)
            assert status < 500
            assert "12345" not in json.dumps(answer).replace(str(server.folder), "")
    assert "for the command line alone" in server.send("/api/solve", {"task": "det", "given": {"A": "@x"}})[1]["error"]
    for path in ("/matrix.txt", "/static/../app.py", "/static/%2e%2e/app.py"):
        assert server.send(path)[0] == 404


def test_only_the_page_itself_is_served(server):
    port = server.port
    for headers in ({"Host": f"localhost:{port}"}, {"Origin": f"http://127.0.0.1:{port}"}, {"Host": "[::1]:80"}):
        assert server.send("/api/solve", EXPM, headers)[0] == 200
    foreign = [
        {"Host": f"site.invalid:{port}"},
        {"Host": "localhost.site.invalid"},
        {"Host": "site.invalid", "Origin": "http://site.invalid"},
        {"Origin": "http://site.invalid"},
        {"Origin": f"http://127.0.0.1:{port - 1}"},
        {"Origin": "null"},
    ]
    for headers in foreign:
        assert [server.send("/api/solve", EXPM, headers)[0], server.send("/", None, headers)[0]] == [403, 403]


def test_beyond_the_loopback_any_name_serves_its_own_page():
    assert guard.refusal("lab.invalid:8642", "http://lab.invalid:8642", local=False) is None
    assert "Origin" in guard.refusal("lab.invalid:8642", "http://site.invalid", local=False)


def test_the_size_of_a_request_is_capped(server):
    declared = server.send("/api/solve", b"{", {"Content-Length": str(10**10)})
    in_chunks = server.send("/api/solve", iter([b" " * REQUEST_BYTES, b"{}"]))
    assert declared == in_chunks == (413, {"error": f"The request is over the limit of {REQUEST_BYTES} bytes."})


def test_each_form_holds_its_example(server):
    forms = [form for topic in server.send("/page/tasks")[1]["topics"] for form in topic["tasks"]]
    assert [form["name"] for form in forms] == list(catalog.NAMES)
    for form in forms:
        task = catalog.load(form["name"])
        assert {field["key"] for field in form["fields"]} == task.keys.keys() - {"system", "method"}
        status, reading = server.send("/page/read", {"task": task.name, "given": form["example"]})
        assert (task.name, status, reading.get("fault")) == (task.name, 200, None)


def test_a_runaway_problem_stops_no_other():
    with serving("--timeout", "5") as server, ThreadPoolExecutor() as clients:
        runaway = clients.submit(server.send, "/api/solve", RUNAWAY)
        time.sleep(0.5)
        assert server.send("/api/solve", EXPM)[0] == 200
        assert not runaway.done()
        status, answer = runaway.result()
        assert status == 422
        assert answer["error"].startswith("This problem ran out of time after 5 seconds.")
        assert {status for status, _ in clients.map(server.send, ["/api/solve"] * 8, [EXPM] * 8)} == {200}


def test_a_problem_that_nobody_waits_for_is_dropped():
    with serving("--timeout", "3600") as server:
        for _ in range(20):  # more than there are workers
            with pytest.raises(TimeoutError):
                server.send("/api/solve", RUNAWAY, seconds=0.1)
        assert server.send("/api/solve", EXPM)[0] == 200


def test_the_command_names_what_is_amiss(command, monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "is in use" in command("serve", "--port", taken.getsockname()[1]).err
    assert "from 0 to 65535" in command("serve", "--port", 70000).err
    monkeypatch.setattr(serve_command, "find_spec", lambda name: None)
    run = command("serve")
    assert (run.status, 'pip install ".[web]"' in run.err) == (2, True)
