import base64
import re

import numpy as np
import pytest
from lxml import html

import vstpreset
from tests.library.making import write
from tests.web.sounds import peak_db
from vstpreset import PluginRef, Vst2Program
from vstpreset.migration.options import Options
from vstpreset.results import Outcome, Renders
from vstpreset.web.report import comparisons, pictures
from vstpreset.web.report.html_report import HtmlReport

MARKUP = "<b>{{7*7}}</script>"
NOISE = np.random.default_rng(0).uniform(-0.5, 0.5, (2, 12000)).astype(np.float32)


@pytest.fixture
def sources(tmp_path):
    program = Vst2Program(plugin_id=int.from_bytes(b"Syn1"), chunk=b"saw", name=MARKUP)
    write(tmp_path / "old" / "Lead.fxp", program.to_bytes())
    write(tmp_path / "old" / "Cut &amp; '.fxp", program.to_bytes()[:40])
    return tmp_path / "old"


def parse(path):
    return html.fromstring(path.read_bytes())


def text_of(document, path):
    return [" ".join(node.text_content().split()) for node in document.xpath(path)]


def report_of(path, gains):
    """Of presets, by name, whose new sound is the old one times a gain."""
    with HtmlReport(str(path), Options([])) as report:
        for name, gain in gains.items():
            result = Outcome("a.fxp", name, "a.vstpreset", "written", sound="different")
            result = result._replace(residual_db=20 * np.log10(1 - gain))
            renders = Renders(NOISE, NOISE * np.float32(gain), 48000)
            report.add(result._replace(plugin=PluginRef("VST3", name=MARKUP), renders=renders))
    return parse(path)


def test_failures_come_first_with_what_to_do(sources, tmp_path, cli):
    path = tmp_path / "reports" / "run.HTML"
    run = cli("convert", sources, "-o", tmp_path / "new", "--to", "json", "--report", path)
    assert run.code == 1
    document = parse(path)
    assert text_of(document, "//nav/a") == ["1 failed", "0 to listen to", "1 written", "0 skipped"]
    assert document.xpath("//section/@id")[0] == "failures"
    (advice,) = text_of(document, "//*[@id='failures']//summary")
    assert advice.startswith("1 had damaged data. Restore them")
    assert "Cut &amp; '" in text_of(document, "//*[@id='failures']//td/bdi")
    assert text_of(document, "//*[@id='plugins']//tbody/tr[1]/td")[:2] == ["1", "1 damaged"]
    assert not document.xpath("//b")


def test_a_rerun_replaces_its_own_report_and_nothing_else(sources, tmp_path):
    def convert(report):
        return vstpreset.convert(sources, tmp_path / "new", to="json", report=report)

    page = write(tmp_path / "index.html", b"<!doctype html>\n<title>My band</title>")
    with pytest.raises(vstpreset.UsageError, match="is not a report"):
        convert(page)
    with pytest.raises(vstpreset.FileError, match="cannot write the report"):
        convert(page / "run.html")
    assert b"My band" in page.read_bytes()
    assert not (tmp_path / "new").exists()
    for last in ("0 skipped", "1 skipped"):
        convert(tmp_path / "run.html")
        assert text_of(parse(tmp_path / "run.html"), "//nav/a")[-1] == last
    assert {path.name for path in tmp_path.iterdir()} == {"old", "new", "index.html", "run.html"}


def test_a_stopped_run_reports_what_it_has_unless_that_is_nothing(tmp_path):
    path = tmp_path / "run.html"

    def stop_after(*results):
        with HtmlReport(str(path), Options([])) as report:
            for result in results:
                report.add(result)
            raise KeyboardInterrupt

    for results in ([Outcome("a.fxp", "First", "a.vstpreset", "written")], []):
        with pytest.raises(KeyboardInterrupt):
            stop_after(*results)
        assert re.search("stopped before its end.*First", path.read_text("utf-8"), re.DOTALL)


def test_the_worst_keep_their_sounds_within_the_size(tmp_path, monkeypatch):
    monkeypatch.setattr(comparisons, "MAX_SOUND_BYTES", 150_000)
    monkeypatch.setattr(comparisons, "MAX_COMPARISONS", 25)
    gains = np.random.default_rng(0).permutation(np.arange(1, 31) / 32)
    document = report_of(tmp_path / "run.html", {f"{gain:.5f}": gain for gain in gains})
    assert text_of(document, "//article/div/h3/bdi[1]") == [f"{n / 32:.5f}" for n in range(1, 26)]
    counts = [len(article.xpath(".//audio")) for article in document.xpath("//article")]
    assert counts == sorted(counts, reverse=True)
    assert (counts[0], counts[-1]) == (2, 0)
    assert sum(map(len, document.xpath("//audio/@src"))) <= 150_000


def test_sounds_and_spectra_keep_the_difference_in_level(tmp_path):
    document = report_of(tmp_path / "run.html", {"Half": 0.5})
    old, new = (base64.b64decode(url.split(",")[1]) for url in document.xpath("//audio/@src"))
    assert peak_db(old) - peak_db(new) == pytest.approx(6.02, abs=0.01)
    assert "The new is 6.0 dB quieter." in text_of(document, "//article")[0]
    lines = document.xpath("//figure[@class='spectrum']//polyline/@points")
    old, new = (float(line.rpartition(",")[2]) for line in lines)
    assert (new - old) * pictures.RANGE_DB / pictures.HEIGHT == pytest.approx(6, abs=0.1)


@pytest.mark.parametrize("hertz", [100, 1000, 10000])
def test_a_tone_is_drawn_at_its_frequency(hertz):
    tone = np.sin(2 * np.pi * hertz * np.arange(48000) / 48000)[np.newaxis].astype(np.float32)
    powers = pictures.band_powers(tone, 48000)
    assert abs(powers.argmax() + 0.5 - pictures.position(hertz) * len(powers)) < 0.6


def test_a_preset_that_does_not_null_can_be_heard(tmp_path, install, suite_vst3, vst2_plugin):
    install(suite_vst3, vst2_plugin("Noisy"), vst2_plugin("Latency"))
    for name, code in (("Noisy", b"TNoi"), ("Latency", b"TLat")):
        chunk = f"{name}\n0=0.7\n".encode()
        program = Vst2Program(plugin_id=int.from_bytes(code), chunk=chunk, name=name)
        write(tmp_path / "old" / f"{name}.fxp", program.to_bytes())
    path = tmp_path / "run.html"
    vstpreset.convert(
        tmp_path / "old", tmp_path / "new", plugin="auto", verify="audio", report=path
    )
    document = parse(path)
    assert text_of(document, "//article//h3") == ["Noisy Noisy (VST3)"]
    old, new = (base64.b64decode(url.split(",")[1]) for url in document.xpath("//audio/@src"))
    assert old != new
    assert min(peak_db(old), peak_db(new)) > -10


@pytest.mark.native
def test_old_and_new_are_switched_in_a_browser(page, tmp_path, monkeypatch):
    from playwright.sync_api import expect

    monkeypatch.setattr(comparisons, "_LOSSLESS_SHARE", 0)  # one of each kind
    report_of(tmp_path / "run.html", {MARKUP: 0.25, "Second": 0.5})
    page.goto((tmp_path / "run.html").as_uri())
    playing = page.locator("article.is-playing")
    page.get_by_role("button", name="Old").first.click()
    expect(playing.locator("h3")).to_have_text(f"{MARKUP} {MARKUP} (VST3)")
    page.keyboard.press("ArrowRight")
    expect(playing.get_by_role("button", pressed=True)).to_have_text("New")
    page.keyboard.press("ArrowDown")
    expect(playing).to_contain_text(re.compile("Second.*MP3", re.DOTALL))
    page.keyboard.press("Escape")
    expect(playing).to_have_count(0)


def test_missing_names_have_advice_of_their_own(sources, tmp_path, cli):
    path = tmp_path / "run.html"
    cli("convert", sources / "Lead.fxp", "--class-id", "AB" * 16, "--install", "--report", path)
    (advice,) = text_of(parse(path), "//*[@id='failures']//summary")
    assert advice.startswith("1 could not be installed")
    assert advice.endswith(" no-target")
