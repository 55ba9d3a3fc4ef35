"""The browser's engine against Python, and its controls as a reader uses them."""

from dataclasses import asdict

import numpy as np
import pytest
from literal import Z, assert_alike
from numpy.testing import assert_allclose
from playwright.sync_api import expect
from scipy import stats

import coevo
from coevo.presets import PANELS

SIMULATE = """([s, seeds]) => seeds.map((seed) => {
  const { run, advance } = CoevoEngine.start(s, seed ?? undefined);
  while (advance());
  const last = run.frames.map((frames) => [...frames.at(-1)]);
  return { totals: run.totals.map((total) => [...total]), last, ...CoevoEngine.verdict(run) };
})"""


def random_scenario(seed):
    rng = np.random.default_rng(seed)
    L = rng.uniform(0.5, 2)
    ranges = {name: rng.uniform(0.05, 2) * L for name in ("eta", "theta_C", "theta_T")}
    s = coevo.Scenario(
        L=L, sites=rng.integers(3, 2000), gamma=rng.uniform(0, 3.5), a=rng.random(),
        A=rng.uniform(0, 9), alpha_T=rng.random(), tau=0.025, t_final=8, **ranges,
    )  # fmt: skip
    return s.replace(lambda_C=rng.random())


def part(page, name):
    return page.locator(f"[data-part={name}]")


def picture(page, name="tumour"):
    page.wait_for_selector("[data-busy=false]")
    return part(page, name).evaluate("canvas => canvas.toDataURL()")


def type_in(page, name, text):
    field = page.locator(f"input[type=text][name={name}]")
    field.fill(text)
    field.press("Enter")


@pytest.fixture
def explorer(page, site):
    def open_with(query=""):
        page.goto(f"{site.as_uri()}/book/explorer.html{query}")
        page.wait_for_selector("[data-busy=false]")
        return page

    return open_with


def test_the_continuum_equals_python_s(explorer):
    page = explorer()
    assert page.evaluate("COEVO.presets") == {name: asdict(s) for name, s in PANELS.items()}
    for s in [*PANELS.values(), *map(random_scenario, range(20))]:
        s = s.replace(t_final=min(s.t_final, 30))
        (theirs,) = page.evaluate(SIMULATE, [asdict(s), [None]])
        ours = coevo.solve_pde(s, method="paper")
        assert_allclose(theirs["totals"], [ours.rho_C, ours.rho_T], rtol=1e-8)
        assert theirs["score"] == pytest.approx(ours.mean_immune_score, rel=1e-8)
        assert theirs["outcome"] == ours.outcome
        k = [0, 1, 7.5, 40]
        rates = page.evaluate(
            "([s, k]) => k.map(k => CoevoEngine.growthRate(s, k))", [asdict(s), k]
        )
        assert_allclose(rates, coevo.dispersion(s, k).real if coevo.coexistence(s) else np.nan)


@pytest.mark.parametrize("size", [0.01, 1])
def test_the_cells_have_python_s_distribution(explorer, size):
    s = coevo.paper("2b").replace(sites=9, t_final=1.5, lambda_C=0.3).scaled(size)
    theirs = explorer().evaluate(SIMULATE, [asdict(s), list(range(1500))])
    ours = coevo.ensemble(s, 1500, seed=1)
    assert_alike([run["last"] for run in theirs], np.stack([ours.n_C, ours.n_T], 1)[:, :, -1])
    totals = np.stack([ours.rho_C, ours.rho_T], axis=1)
    assert_alike(np.array([run["totals"] for run in theirs])[..., -1], totals[..., -1])


@pytest.mark.parametrize(
    ("n", "p"), [(1, 0.5), (30, 0.1), (25, 0.45), (400, 0.9), (1e10, 0.07)]
)
def test_binomial_draws(explorer, n, p):
    draws = explorer().evaluate(
        """([n, p]) => {
          const random = CoevoRandom.uniform(1);
          return Array.from({ length: 50000 }, () => CoevoRandom.binomial(n, p, random));
        }""",
        [n, p],
    )
    exact = stats.binom(int(n), p)
    for value in exact.ppf([0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99]):
        share = exact.cdf(value)
        error = np.sqrt(share * (1 - share) / len(draws))
        assert abs(np.mean(np.array(draws) <= value) - share) <= Z * error


def test_the_keyboard_moves_a_slider_and_the_link_restores_it(explorer):
    page = explorer("?preset=2b&seed=7")
    before = picture(page)
    page.locator("input[type=range][name=gamma]").press("ArrowRight")
    page.wait_for_url("**gamma=1.51*")
    after = picture(page)
    assert after != before
    page.reload()
    assert picture(page) == after
    part(page, "new-seed").click()
    assert picture(page) != after


def test_play_pause_scrub_and_theme(explorer):
    page = explorer()
    part(page, "time").press("Home")
    expect(part(page, "day")).to_have_text("day 0")
    first = picture(page)
    part(page, "play").click()
    expect(part(page, "day")).not_to_have_text("day 0")
    part(page, "play").click()
    paused = picture(page)
    page.wait_for_timeout(200)
    assert picture(page) == paused != first
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    assert picture(page) != paused


def test_copied_python_and_the_csv_are_the_same_run(explorer):
    page = explorer("?preset=2b&t_final=5")
    type_in(page, "eta", "0.25")
    page.wait_for_selector("[data-busy=false]")
    part(page, "copy-python").click()
    exec(page.evaluate("navigator.clipboard.readText()"), names := {})
    assert names["s"] == coevo.paper("2b").replace(t_final=5, eta=0.25)
    for button, column, expected in [
        ("totals-csv", "rho_C_continuum", names["continuum"].rho_C),
        ("densities-csv", "n_T_continuum", names["continuum"].n_T[-1]),
    ]:
        with page.expect_download() as download:
            part(page, button).click()
        table = np.genfromtxt(download.value.path(), delimiter=",", names=True)
        assert_allclose(table[column], expected, rtol=1e-8)


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("gamma=<b>1</b>", "“<b>1</b>”"),
        ("preset=constructor", "no preset"),
        ("gama=1", "no parameter “gama”"),
        ("eta=3", "eta must lie in"),
        ("gamma=%E0%A4", "must be a number"),
        ("sites=1e9", "whole number"),
        ("t_final=1e12", "Reduce t_final"),
        ("beta_C=1", "Try tau"),
        ("alpha_C=15", "division and death"),
    ],
)
def test_a_mangled_link_gets_a_message_and_keeps_the_rest(explorer, query, message):
    page = explorer(f"?A=4&{query}")
    expect(part(page, "message")).to_contain_text(message)
    expect(page.locator("input[name=A]")).to_have_value("4")


def test_a_mangled_value_keeps_the_plots(explorer):
    page = explorer()
    before = picture(page)
    type_in(page, "gamma", "1,5")
    expect(part(page, "message")).to_contain_text("“1,5”")
    assert picture(page) == before


@pytest.mark.parametrize(
    ("chapter", "preset"),
    [("07-outcomes", "1b"), ("08-patterns", "2b"), ("09-disagreement", "6")],
)
def test_a_chapter_opens_on_its_figure(page, site, chapter, preset):
    page.goto(f"{site.as_uri()}/book/{chapter}.html")
    expect(part(page, "preset")).to_have_value(preset)
    outcome = coevo.solve_pde(coevo.paper(preset), method="paper").outcome
    expect(part(page, "continuum")).to_contain_text(outcome)
