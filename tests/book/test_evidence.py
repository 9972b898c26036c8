"""What the build demands of each result's evidence, and how it words a finding."""

import re
from dataclasses import replace
from types import SimpleNamespace

import pytest

from sparsedom.checks import Case, Report, check, check_rate
from tests.book.test_contents import SOURCES
from tools.monograph.evidence import Evidence, MissingEvidence, require_evidence, trials_of
from tools.monograph.evidence_folds import finding
from tools.monograph.statements import Statement

# Importing Sphinx takes longer than these tests.
pytestmark = pytest.mark.slow

LEMMA = Statement("lemma-9-9", "lemma", "9.9", "page", "paper", (), (), quoted=False)
CHECK = Report("Lemma 9.9", "a claim", "proved", bound=2, ratio=2, cases=5, generations=None)
GROSS, NEAR = (replace(CHECK, ratio=ratio, change="a change") for ratio in (31, 2.2))


def require(*reports, lines=(LEMMA.label,)):
    evidence = {"page": Evidence(trials_of(list(reports)), {LEMMA.name}, set(lines))}
    statements = {LEMMA.label: LEMMA}
    require_evidence(SimpleNamespace(monograph_statements=statements, monograph_evidence=evidence))


def test_a_result_needs_a_control_however_gross_and_a_line():
    require(CHECK, GROSS)
    with pytest.raises(MissingEvidence, match="has no control"):
        require(CHECK)
    with pytest.raises(MissingEvidence, match="has no line"):
        require(CHECK, GROSS, lines=())


def test_each_check_has_the_nearest_of_its_own_controls():
    first, second, third = trials_of([CHECK, GROSS, CHECK, GROSS, NEAR, CHECK])
    assert (first.nearest, second.nearest, third.nearest) == (GROSS, NEAR, None)


@pytest.mark.parametrize(
    "reports",
    [
        [NEAR],
        [CHECK, replace(NEAR, cases=1)],
        [CHECK, replace(NEAR, rate=0.1, parameter="n")],
        [CHECK, replace(NEAR, statement="Lemma 9.8")],
    ],
)
def test_a_control_that_is_another_test_is_refused(reports):
    with pytest.raises(MissingEvidence, match="keeps the inputs"):
        trials_of(reports)


def test_a_family_needs_its_sparsity_asserted():
    with pytest.raises(MissingEvidence, match="asserts no sparsity"):
        require(replace(CHECK, generations=3), NEAR)
    require(replace(CHECK, generations=3, sparse=True), NEAR)


@pytest.mark.parametrize(
    ("case", "options", "words"),
    [
        (Case(1.998, 1), {"constant": 2}, "is 1.998, and the proved constant is 2."),
        (Case(0.9996, 1), {"constant": 1}, "reaches 99.96% of its proved bound."),
        (Case(0.0012, 1), {"constant": 1}, "reaches 0.12% of its proved bound."),
        (Case(1, 1), {"constant": 3, "observed": True}, "within a preset limit of 3."),
        (Case.equal(2, 2), {"constant": 1}, "The two sides agree."),
        (Case.equal(2, 2.02), {"constant": 1.1, "observed": True}, "a factor of at most 1.01."),
    ],
)
def test_the_line_tells_what_was_found(case, options, words):
    assert finding(check("a claim", [case], **options)).endswith(words)


def test_the_line_of_a_rate_claims_no_constant():
    sweep = {n: Case(3, 1) for n in range(1, 7)}
    line = finding(check_rate("a claim", {"flat": sweep}, parameter="the depth"))
    assert "not explicit" in line
    assert line.endswith("is 3, and it shows no growth with the depth.")


def test_no_page_rests_on_a_ratio_that_may_double():
    assert [name for name, text in SOURCES.items() if re.search(r"_bounded\b", text)] == []
