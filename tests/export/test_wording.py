import dataclasses

import pytest

from spdp_cad.errors import Finding
from spdp_cad.export.wording import area_text, explanation, headline, length_text, percent, verdict
from tests.export.plans import result


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("optimal", "It serves all 4 departments. It is proven that no shorter path does."),
        ("feasible", "a shorter path may exist, which could save 20% at most."),
        ("partial", "It serves 4 of 5 departments. It is proven that no shorter path serves as"),
        ("skipped", "It serves 3 of 4 departments: all that need service."),
        ("zones", "not proven"),
        ("stopped", "One may still exist."),
        ("infeasible", "It is proven that no path serves every department"),
    ],
)
def test_the_verdict_claims_what_is_known_and_no_more(kind, expected):
    assert expected in verdict(result(kind))


def test_a_path_that_was_not_chosen_for_its_length_is_not_called_the_shortest():
    plan = result("optimal")
    weighted = dataclasses.replace(plan, settings=plan.settings.replace(travel_weight=0.1))
    assert headline(weighted) == "Guide path: 25 m"
    assert "shorter" not in verdict(weighted)


def test_quantities_are_in_the_units_that_people_speak_in():
    assert length_text(1_234_560, "mm") == "1,234.56 m"
    assert length_text(30, "in") == "2.5 ft"
    assert length_text(0.00012345, None) == "0.000123 units"
    assert area_text(25e6, "mm") == "25 m²"


def test_a_gap_that_is_left_never_reads_as_none():
    assert [percent(share) for share in (0, 1e-7, 0.2, 0.0301)] == ["0%", "0.1%", "20%", "3.1%"]


def test_a_verified_path_is_not_said_to_have_been_searched_for():
    verified = dataclasses.replace(result("feasible"), solver=None, lower_bound=None)
    assert verdict(verified).endswith("as drawn, and is valid. No shorter path was searched for.")


def test_notes_are_no_reason_for_a_failure():
    severities = ("warning", "error", "info", "warning")
    findings = tuple(Finding("any", str(n), severity) for n, severity in enumerate(severities))
    plan = dataclasses.replace(result("infeasible"), findings=findings)
    assert [finding.message for finding in explanation(plan)] == ["1", "3"]
