"""`make mark`: its server, on this machine's loopback, and its page, in Chromium."""

import http.client
import json
import os
import re
import signal
import socket
import subprocess
import sys
import zipfile
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

from tools import ROOT

from ..conftest import PATIENCE
from .support import TOY, added, read_csv, zipped

pytestmark = pytest.mark.slow

BOOK = "Student,ID,Section,Quiz (10),Homework (11)\nPoints Possible,,,5,6\n" + "".join(
    f'"{letter.upper()}, Student",{number},One,4,\n' for number, letter in enumerate("abcde", 1001)
)
SCRIPT = "<script>document.title = 'ran'</script>"
# The server's process runs students' code in itself, as the quick tests do.
START = """
import sys
from classroom import execution
from tests.classroom.support import main, run_here
execution.run = run_here
sys.exit(main())
"""


@pytest.fixture
def teacher(quick):
    files = {
        "astudent_1001_501_a.ipynb": quick.notebook(3, "It is $2n$."),
        "bstudent_LATE_1002_502_a.ipynb": quick.notebook(3, "It  is $2n$.\n"),
        "cstudent_1003_503_final.ipynb": quick.notebook(3, SCRIPT),
        "cstudent_1003_504_scratch.ipynb": quick.notebook(1),
        "cstudent_1003_505_more.html": SCRIPT,
        "dstudent_1004_506_a.ipynb": added(quick.notebook(1), "q1a", "double = lambda x: 2 * x"),
    }
    quick.receive("submissions.zip", zipped(files))
    (quick.course / "gradebook.csv").write_text(BOOK, "utf-8")
    return quick


@contextmanager
def serving(teacher, port=0):
    options = ["--course", teacher.course, "--sources", teacher.sources, "--port", str(port)]
    command = [sys.executable, "-c", START, "mark", "--no-browser", *options]
    listens = None if os.name == "nt" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8", preexec_fn=listens
    ) as server:
        try:
            server.address = next(line.split()[-1] for line in server.stdout if "token=" in line)
            yield server
        finally:
            server.kill()


def request(server, path, entry=None, token=True, **headers):
    place = urlsplit(server.address)
    connection = http.client.HTTPConnection(place.netloc)
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    if token:
        headers["Cookie"] = f"marking-{place.port}={place.query.partition('=')[2]}"
    connection.request("POST" if entry else "GET", path, entry and json.dumps(entry), headers)
    reply = connection.getresponse()
    reply.text = reply.read().decode()
    connection.close()
    return reply


def entry(text, column="mark", was="", **more):
    about = {"student": "astudent (1001)", "question": "q3", "answer": ""}
    return {**about, "column": column, "text": text, "was": was, **more}


def marks(teacher):
    rows = read_csv(teacher.marks)
    return {(r["student"][0], r["question"]): (r["mark"], r["comment"]) for r in rows if r["mark"]}


def test_the_server_answers_only_its_own_page_and_loses_no_mark(teacher):
    page = f"/{TOY}"
    with serving(teacher) as server:
        assert urlsplit(server.address).hostname == "127.0.0.1"
        attached = "/" + re.search(rf'href="({TOY}\.files/[^"]+)', request(server, page).text)[1]
        for path in (page, attached, "/marking.cjs", f"{page}?token=wrong"):
            assert request(server, path, token=False).status == 403
        assert request(server, page, entry("1"), token=False).status == 403
        for foreign in (
            {"Origin": "http://127.0.0.1:1"},
            {"Origin": "null"},
            {"Host": "elsewhere.invalid"},
            {"Sec_Fetch_Site": "same-site"},
        ):
            assert request(server, page, entry("1"), **foreign).status == 403
            assert request(server, page, **foreign).status == 403
        assert request(server, "/import/../course.json").status == 403
        reply = request(server, attached)
        assert reply.headers["Content-Type"].startswith("text/plain")
        assert reply.headers["Content-Security-Policy"].startswith("sandbox;")
        for slip in (entry("4"), entry("x"), entry("1", question="q9"), entry("1", "out of"), [1]):
            assert request(server, page, slip).status in (400, 422)
        assert marks(teacher) == {}

        assert request(server, page, entry("2,5")).status == 200
        with teacher.marks.open("a", encoding="utf-8") as file:
            file.write("1004,q2a,,0.5,By hand,\n")
        # A second tab has not seen that mark. It may add a comment, but not replace the mark.
        assert request(server, page, entry("=Good", "comment")).status == 200
        reply = request(server, page, entry("1"))
        assert (reply.status, reply.text) == (409, "2.5")
        wrong = entry("nothing", "answer", topic="column", about=TOY)
        assert request(server, page, wrong).status == 422
        assert request(server, page).status == 200
    assert marks(teacher) == {("a", "q3"): ("2.5", "'=Good"), ("1", "q2a"): ("0.5", "By hand")}


@pytest.mark.skipif(os.name == "nt", reason="a test cannot send Ctrl-C there")
def test_no_import_file_is_older_than_a_mark(teacher):
    (teacher.course / "gradebook.csv").write_text(BOOK.replace("Homework", TOY), "utf-8")
    copy = teacher.course / "import" / f"{TOY}.csv"
    taken = socket.create_server(("127.0.0.1", 0))
    with taken, serving(teacher, taken.getsockname()[1]) as server:
        assert copy.exists()
        request(server, f"/{TOY}", entry("2"))
        assert not copy.exists()
        server.send_signal(signal.SIGINT)
        server.stdout.read()
        assert server.wait() == 0
    assert read_csv(copy)[-1][f"{TOY} (11)"] == "5"


@pytest.fixture
def tab(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    context.set_default_timeout(PATIENCE)
    page, errors = context.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    yield page
    context.close()
    assert errors == []


def test_from_canvas_s_zip_to_the_import_file_and_the_feedback(teacher, tab):
    from playwright.sync_api import expect

    def keys(text):
        for key in text:
            tab.keyboard.press({"\t": "Tab", "\n": "Enter"}.get(key, key))

    def click(name, role="button"):
        with tab.expect_navigation():
            tab.get_by_role(role, name=name, exact=True).click()

    with serving(teacher) as server:
        tab.goto(server.address)
        assert "token" not in tab.url
        expect(tab.locator("#questions input").first).to_be_focused()
        click("final.ipynb")
        click("Homework (11)")
        expect(tab.locator("#left")).to_have_text("4 left")
        expect(tab.locator("#part-1")).to_contain_text("Held: double is set below its check")
        expect(tab.locator("#part-1 input:focus")).to_be_in_viewport()
        keys("2\n")
        expect(tab.locator("#part-3 .card").first).to_contain_text("same text as bstudent (1002)")
        keys("2.5\tSay why $n$ is whole.\n")
        expect(tab.locator("#left")).to_have_text("2 left")
        keys("7\n")
        expect(tab.locator("#left")).to_have_text("1 not saved")
        keys("2\twhole\t\n")
        expect(tab.locator("#part-3 textarea").nth(1)).to_have_value("Say why $n$ is whole.")
        tab.keyboard.press("Enter")
        expect(tab.locator("#part-3")).to_contain_text(SCRIPT)
        assert tab.title() != "ran"

        tab.get_by_label("Hide names").check()
        assert not re.search("[a-d]student|more.html", tab.inner_text("#part-3"))
        tab.get_by_label("Hide names").uncheck()
        tab.locator("#part-3 input").nth(2).focus()
        keys("0\n")
        late = tab.locator("#totals .card", has_text="bstudent")
        expect(late).to_contain_text("5 of 6")
        late.locator("input").focus()
        keys("-1\nOne day late.\n")
        tab.locator("nav").get_by_text("Send").click()
        expect(tab.locator("#send")).to_contain_text("4 of 4 totals are final")
        expect(tab.locator("#totals")).to_contain_text("4 of 6")
        saved = []
        for link in tab.locator("#send [download]").all():
            with tab.expect_download() as download:
                link.click()
            saved.append(download.value.path())
    with zipfile.ZipFile(saved[0]) as archive:
        assert [name[:8] for name in archive.namelist()] == [f"{x}student" for x in "abcd"]
        feedback = archive.read("bstudent_LATE_1002_502_a.ipynb").decode()
    assert all(text in feedback for text in ("4 of 6", "One day late.", "Say why $n$ is whole."))
    rows = read_csv(saved[1])
    assert list(rows[0]) == ["Student", "ID", "Section", "Homework (11)"]
    assert [row["Homework (11)"] for row in rows] == ["6", "5.5", "4", "3", "3"]


def test_a_mark_survives_a_killed_server_and_a_file_that_changed(teacher, tab):
    from playwright.sync_api import expect

    field, said = tab.locator("#part-3 input").first, tab.locator("#part-3 output").first
    with serving(teacher) as server:
        tab.goto(server.address + "#part-3")
    field.fill("2")
    expect(said).to_contain_text("Not saved")
    teacher.mark("astudent (1001),q3,1,")
    with serving(teacher, urlsplit(server.address).port) as server:
        tab.context.new_page().goto(server.address)
        expect(said).to_contain_text("the file now has “1”")
        assert marks(teacher) == {("a", "q3"): ("1", "")}
        field.press("Enter")
        expect(said).to_have_text("Saved")
        assert marks(teacher) == {("a", "q3"): ("2", "")}

        teacher.receive("astudent_1001_601_b.ipynb", teacher.notebook(3, "Another proof."))
        tab.reload()
        expect(tab.locator("#part-3 .card").first).to_contain_text("after you gave it 2")
        expect(field).to_have_value("")
        field.fill("2")
        expect(said).to_have_text("Saved")
    teacher.run("grade")
    assert teacher.grades()["astudent (1001)"]["status"] == "complete"
