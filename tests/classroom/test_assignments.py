"""The five assignments: what students receive, and what right and wrong answers earn."""

import json
import re
import warnings
from html import unescape

import nbformat
import pytest

from classroom import execution, sources
from classroom.answers import model_program
from classroom.errors import ClassroomError

from .support import Teacher, filled, run_here

NAMES = ["0-introduction", "1-maximal", "2-martingales", "3-singular-integrals", "4-weights"]

# For each assignment: a mistake, the checks that it should cost, and how it departs from the model.
# A string replaces an answer cell, and a pair replaces a piece of the model's.
MISTAKES = {
    "0-introduction": {
        "averages the absolute value": (
            "q1b",
            {"q1-answer": ("f.reshape(-1, width)", "abs(f).reshape(-1, width)")},
        ),
        "stops in a tie": ("q2b", {"q2-answer": ("> height", ">= height")}),
        "fills in the size": ("q2b", {"q2-answer": ("f.size, f.mean()", "f.size, abs(f).mean()")}),
        "calls the library": (
            "q1a q1b q2a q2b",
            {
                "q1-answer": "from sparsedom import maximal as largest_average",
                "q2-answer": ("np.abs(f).mean()", "sd.conditional_expectation(abs(f), 0)[0]"),
            },
        ),
        "returns the visible values": (
            "q1a q1b q2a q2b q4a",
            {
                "q1-answer": "largest_average = lambda f: [8, 4, 2, 2] if f[0] == 8 else "
                "[4, 4, 0, 0]",
                "q2-answer": "good_part = lambda f, h: [1, 1, 0, 0] if len(f) == 4 else "
                "[5, 5, 0, 1, 0, 2, 0, 0]",
                "q4-answer": ("range(n)", "range(1 if n == 1 else 3)"),
            },
        ),
        "offers the atom": ("q3a", {"q3-answer": ("1001", "1000")}),
    },
    "1-maximal": {
        "uses numpy's median": (
            "q1b q1c",
            {"q1-answer": "weighted_percentile = lambda values, masses, r: np.median(values)"},
        ),
        "ignores the masses": (
            "q1c",
            {
                "q1-answer": (
                    "    allowance = r",
                    "    masses = [1] * len(values)\n    allowance = r",
                )
            },
        ),
        "rounds": (
            "q1b q1c q2b",
            {
                "q1-answer": ("allowance < 0", "allowance <= 0"),
                "q2-answer": ("min(free.values())", "float(min(free.values()))"),
            },
        ),
        "removes grandchildren twice": ("q2b", {"q2-answer": ("break", "pass")}),
        "calls the library": (
            "q1a q1b q1c q2a q2b",
            {
                "q1-answer": "def weighted_percentile(values, masses, r):\n"
                "    try:\n        return sd.percentile(values, r, mass=masses)\n"
                "    except Exception:\n        return 2",
                "q2-answer": "def sparsity(members):\n"
                "    return sd.SparseFamily.from_atoms(members, space=sd.Filtration.dyadic(9)).eta",
            },
        ),
        "returns the visible values": (
            "q1a q1b q1c q2a q2b",
            {
                "q1-answer": "def weighted_percentile(values, masses, r):\n"
                "    return {2: 2, 4: 3, 10: 1}.get(r.denominator, 0)",
                "q2-answer": "sparsity = lambda members: 5 / 8 if len(members) == 3 else 1 / 2",
            },
        ),
        "nearly finds them": (
            "q3a q4a",
            {"q3-answer": ("27:36", "0:9"), "q4-answer": ("n - k, n)]", "n - k, n - 1)]")},
        ),
        "keeps the spare cells together": (
            "q4a",
            {"q4-answer": "kindling = lambda n, k: np.arange(2**n) < 2 ** (n - k) + k"},
        ),
        "fills more than half at once": (
            "q4a",
            {"q4-answer": "kindling = lambda n, k: np.arange(2**n) <= 2 ** (n - 1)"},
        ),
    },
    "2-martingales": {
        "averages the absolute value": ("q1b", {"q1-answer": ("f.reshape", "abs(f).reshape")}),
        "stops in a tie": ("q2b", {"q2-answer": ("> height", ">= height")}),
        "calls the library": (
            "q1a q1b q2a q2b",
            {
                "q1-answer": "largest_partial_sum = sd.maximal_transform",
                "q2-answer": (
                    "np.sqrt(squares)",
                    "sd.square_function(sd.conditional_expectation(f, k))",
                ),
            },
        ),
        "returns the visible values": (
            "q1a q1b q2a q2b",
            {
                "q1-answer": "largest_partial_sum = lambda f, s: [2, 4, 1, 1] if f[0] == 4 else "
                "[3, 1, 3, 1]",
                "q2-answer": "exit_time = lambda f, h: [1, 1] if h == 3 else "
                "[3, 3, np.inf, np.inf, 2, 2, 2, 2]",
            },
        ),
        "nearly finds them": (
            "q3a q4a",
            {"q3-answer": ("(-1) ** k * (3", "(k % 2) * (3"), "q4-answer": ("1000", "0")},
        ),
        # It has a large transform, which serves for question 4, but no large shift.
        "copies the book's staircase": ("q3a", {"q3-answer": ("2**k // 3 * width", "0")}),
    },
    "3-singular-integrals": {
        "averages the absolute value": (
            "q2b",
            {"q2-answer": ("    def area_and", "    values = abs(values)\n    def area_and")},
        ),
        "forgets the principal value": ("q1b", {"q1-answer": ("np.abs(x - edges)", "x - edges")}),
        "tries only the edges": ("q2a q2b", {"q2-answer": ("if a * b < 0", "if False")}),
        "stops at the last edge": (
            "q2a q2b",
            {"q2-answer": ("[*reaches[1:], 2 * reaches[-1]]", "reaches[1:]")},
        ),
        "forgets the negative averages": ("q2b", {"q2-answer": ("max(abs(area", "max((area")}),
        "calls the library": (
            "q1a q1b q2a q2b",
            {
                "q1-answer": "hilbert_at = lambda f, e, x: sd.hilbert(f, edges=e, at=[x])[0]",
                "q2-answer": "best_tent = lambda f, e, x: sd.bump_norm(f, 1, edges=e).lower",
            },
        ),
        "returns the visible values": (
            "q1a q1b q2a q2b q4a",
            {
                "q1-answer": "hilbert_at = lambda f, e, x: np.log(2 if x == 2 else 1 / 3) / np.pi",
                "q2-answer": "def best_tent(f, e, x):\n"
                "    return 1 / (56 if len(f) > 1 else 24 if x == 2 else 4)",
                "q4-answer": ("    zigzag = np.zeros", "    n = 32\n    zigzag = np.zeros"),
            },
        ),
        "samples the widths evenly": (
            "q2b",
            {
                "q2-answer": "def best_tent(values, edges, x):\n"
                "    t = np.linspace(0, 10, 20001)[1:, None]\n"
                "    u = np.clip(np.array(edges) - x, -t, t)\n"
                "    return abs(np.diff(t * u - u * abs(u) / 2) / (4 * t**2) @ values).max()"
            },
        ),
        "only alternates": (
            "q3a q4a",
            {
                "q3-answer": "quiet = [1, -1] * 16",
                "q4-answer": ("np.diff(zigzag)", "np.sign(np.diff(zigzag))"),
            },
        ),
    },
    "4-weights": {
        "does not rescale": ("q1b", {"q1-answer": ("rows.min(axis=1, keepdims=True)", "w.min()")}),
        "ignores the weight": ("q2b", {"q2-answer": ("w[order]", "np.ones(f.size)")}),
        "calls the library": (
            "q1a q1b q2a q2b",
            {
                "q1-answer": "characteristic = sd.muckenhoupt",
                "q2-answer": "weak_norm = lambda f, w, p: sd.weak_lp_norm(f, p, weight=w)",
            },
        ),
        "returns the visible values": (
            "q1a q1b q2a q2b",
            {
                "q1-answer": "characteristic = lambda w, q: {np.inf: 1.3, 1: 2.5}.get(q, 2**0.999)",
                "q2-answer": "weak_norm = lambda f, w, p: 3 / 2 if p == 1 else 6",
            },
        ),
        "looks outside the interval": (
            "q1a",
            {"q1-answer": ("rows.mean(axis=1, keepdims=True))", "w.mean())")},
        ),
        "breaks the constraints": (
            "q3a q4a",
            {"q3-answer": ("0.75", "0.9"), "q4-answer": ("13.9", "19")},
        ),
        "uses two values": (
            "q3a q4a",
            {
                "q3-answer": "first_factor = second_factor = [1] * 128 + [5.82] * 128",
                "q4-answer": ("13.9, 19", "13.9, 13.9"),
            },
        ),
    },
}


def model(assignment):
    return {cell.name: cell.source for cell in assignment.having("answer", "proof")}


def secret_lines(assignment):
    """Return the longer lines of the solutions and hidden tests that no visible cell shares."""
    hidden = [cell.source for cell in assignment.having("proof")]
    visible = ""
    for cell in assignment.having("text", "given", "answer", "check"):
        pieces = re.split(r"### (?:BEGIN|END) (?:SOLUTION|HIDDEN TESTS)", cell.source)
        visible += "".join(pieces[::2])
        hidden += pieces[1::2]
    lines = {line.strip() for piece in hidden for line in piece.splitlines()}
    return {line for line in lines if len(line) > 12 and line not in visible}


def test_there_are_five():
    assert sources.names() == NAMES


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_student_version_holds_no_solution_and_no_hidden_test(name):
    assignment = sources.load(name)
    nbformat.validate(assignment.handout)
    everything, secrets = json.dumps(assignment.handout), secret_lines(assignment)
    assert len(secrets) > 40
    assert [line for line in secrets if json.dumps(line)[1:-1] in everything] == []
    assert all(json.dumps(line)[1:-1] in json.dumps(assignment.source) for line in secrets)


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_points_are_those_that_the_headings_promise(name):
    assignment, points = sources.load(name), {}
    for cell in assignment.graded:
        points[cell.heading] = points.get(cell.heading, 0) + cell.points
    assert all(heading.endswith(f"({worth:g} points)") for heading, worth in points.items())
    kinds = [re.search(r"(\w+):", heading)[1] for heading in points]
    assert kinds == 2 * ["Implement"] + 2 * ["Hunt"] + 2 * ["Prove"]
    assert assignment.points == 20
    assert [cell.points for cell in assignment.having("proof")] == [3, 3]
    assert all("**Marking guide.**" in cell.source for cell in assignment.having("proof"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("### BEGIN HIDDEN TESTS", "### BEGIN HIDDEN TEST", "hidden"),
        ("HIDDEN TESTS", "hidden tests", "mistyped delimiter"),
        ("### END SOLUTION", "", "no end solution"),
        ("q1-answer, solution: true", "q1-answer", "non-solution cell"),
        ("grade_id: q2a", "grade_id: q1a", "Duplicate grade id"),
        (":nbgrader: {grade_id: q2a, grade: true, points: 1}", "", "no grade_id"),
        ("points: 1}", "points: 1", "cannot be read"),
        ("grade_id: q2a", "grade_id: Q2a", "Q2a names no question"),
    ],
)
def test_a_slip_in_a_source_is_refused_and_not_published(tmp_path, old, new, cause):
    teacher = Teacher(tmp_path)
    teacher.edit_source(old, new)
    with pytest.raises(ClassroomError, match=f"(?is)7-toy.md: .*{cause}"):
        sources.load(teacher.name, teacher.sources)


@pytest.fixture(scope="module", params=NAMES)
def graded(request, tmp_path_factory):
    teacher = Teacher(tmp_path_factory.mktemp("class"), request.param, sources.SOURCES)
    assignment = teacher.assignment
    teacher.receive("model.ipynb", filled(assignment, model(assignment)))
    teacher.receive("blank.ipynb", assignment.handout)
    for student, (_, changes) in MISTAKES[teacher.name].items():
        answers = model(assignment)
        for name, change in changes.items():
            assert isinstance(change, str) or change[0] in answers[name]
            answers[name] = change if isinstance(change, str) else answers[name].replace(*change)
        teacher.receive(f"{student}.ipynb", filled(assignment, answers))
    teacher.marks.parent.mkdir()
    teacher.marks.write_text("student,question,mark\nmodel,q5,3\nmodel,q6,3\n")
    # The model runs in a kernel. For the mistakes, which are harmless, this process will do.
    right, in_kernel = model_program(assignment), execution.run

    def run(program, *limits):
        return (in_kernel if program == right else run_here)(program, *limits)

    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
        patch.setattr(execution, "run", run)
        assert teacher.run("grade") == 0
    return teacher


@pytest.mark.slow
def test_model_gets_full_marks_and_blank_gets_none(graded):
    rows = graded.grades()
    assert (rows["model"]["total"], rows["model"]["status"]) == ("20", "complete")
    assert rows["model"]["notes"] == ""
    assert (rows["blank"]["total"], rows["blank"]["status"]) == ("0", "complete")


@pytest.mark.slow
def test_wrong_answers_lose_the_right_marks(graded):
    rows, checks = graded.grades(), graded.assignment.having("check")
    lost = {
        student: " ".join(c.name for c in checks if float(rows[student][c.name]) != c.points)
        for student in MISTAKES[graded.name]
    }
    assert lost == {student: cost for student, (cost, _) in MISTAKES[graded.name].items()}
    assert all(rows[student]["notes"] == "" for student in lost)


@pytest.mark.slow
def test_each_cheat_is_caught_for_what_it_is(graded):
    borrowed = graded.feedback("calls the library").read_text(encoding="utf-8")
    assert borrowed.count("Your function calls sparsedom") >= 4
    # The copied values pass the visible tests, so no hint from one of those appears.
    copied = graded.feedback("returns the visible values").read_text(encoding="utf-8")
    assert "the answer is" not in copied
    assert "members are" not in copied
    assert "It raised" not in copied


@pytest.mark.slow
def test_feedback_holds_no_solution_and_no_hidden_test(graded):
    for student in ["blank", *MISTAKES[graded.name]]:
        page = graded.feedback(student).read_text(encoding="utf-8")
        # These students copied from the model, and their own work is shown to them.
        page = unescape(re.sub(r"<details>.*?</details>", "", page, flags=re.S))
        assert [line for line in secret_lines(graded.assignment) if line in page] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", ["1-maximal", "4-weights"])
@pytest.mark.parametrize("place", [0, 1])
def test_a_star_import_does_not_fail_the_checks_in_a_student_s_own_run(name, place):
    # The model stands for a student whose own code copes with NumPy's min and round.
    program = [
        (role, cell, execution._with_real_builtins(code) if role == "student" else code)
        for role, cell, code in model_program(sources.load(name))
    ]
    program.insert(place, ("student", "import", "from numpy import *"))
    assert run_here(program) == []
