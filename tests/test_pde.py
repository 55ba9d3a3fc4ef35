import numpy as np
import pytest
from literal import appendix_B
from numpy.testing import assert_allclose

from coevo import Scenario, measure, paper, solve_pde


def test_the_papers_scheme_equals_appendix_b_with_dense_sums():
    s = Scenario(sites=41, eta=0.33, theta_C=0.5, theta_T=1.3, a=0.9, A=4, t_final=10)
    s = s.replace(lambda_C=0.4)
    start = s.initial_densities() * (1.5 + s.x)
    run = solve_pde(s, method="paper", initial=start)
    assert_allclose([run.n_C[-1], run.n_T[-1]], appendix_B(s, start), rtol=1e-9)


# Computed by an independent implementation.
@pytest.mark.parametrize(
    ("panel", "totals"),
    [("1b", (23_044.7, 296_547.9)), ("2b", (34_562.0, 405_754.3)), ("5c", (134_038, 421_588))],
)
def test_reference_totals(panel, totals):
    run = solve_pde(paper(panel), method="paper")
    assert (run.rho_C[-1], run.rho_T[-1]) == pytest.approx(totals, rel=4e-6)


@pytest.mark.parametrize(
    ("panel", "outcome", "quoted"),
    [("1b", "hot", 12.7), ("1c", "altered", 1.6), ("1d", "cold", 0.7)],
)
def test_figure_1_has_the_papers_scores(panel, outcome, quoted):
    run = solve_pde(paper(panel), method="paper")
    assert run.outcome == outcome
    assert run.mean_immune_score == pytest.approx(quoted, abs=0.1)


@pytest.mark.parametrize(("panel", "peaks"), [("2a", 4), ("2b", 5), ("2c", 7)])
def test_figure_2_has_the_reference_peaks(panel, peaks):
    assert len(measure.peaks(solve_pde(paper(panel), method="paper").n_T[-1])) == peaks


def test_peaks_form_by_selection_alone():
    run = solve_pde(paper("2b").replace(beta_C=0), method="paper")
    assert len(measure.peaks(run.n_C[-1])) > len(measure.peaks(run.n_C[0]))


def test_the_papers_scheme_is_first_order_in_time():
    s = paper("2b").replace(sites=200, t_final=5)
    ends = [solve_pde(s.replace(tau=t), method="paper").rho_C[-1] for t in (8e-3, 4e-3, 2e-3)]
    coarse, fine = np.diff(ends)
    assert np.log2(coarse / fine) == pytest.approx(1, abs=0.1)


def test_an_unknown_method_lists_the_known():
    with pytest.raises(ValueError, match=r"'euler'.*'accurate', 'paper'"):
        solve_pde(Scenario(), method="euler")
