"""The report's page in each browser whose driver is installed."""
import json
import os
import re
import shutil
import time
from pathlib import Path

import pytest
from selenium import webdriver
from selenium.webdriver import ActionChains
from selenium.webdriver.support.ui import Select, WebDriverWait

from program import SMALL, run, sets
from records import edit, keywords, paths, rows_of

pytestmark = pytest.mark.outside
HOSTILE = "=</script><img src=x onerror=\"document.title='run'\">,'"


def chromium(program, driver):
    options = webdriver.ChromeOptions()
    options.binary_location = program
    for flag in ("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", *["--no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(flag)
    return webdriver.Chrome(options=options, service=webdriver.chrome.service.Service(driver))


def firefox(program, driver):
    options = webdriver.FirefoxOptions()
    options.binary_location = os.path.realpath(program)
    options.add_argument("-headless")
    return webdriver.Firefox(options=options, service=webdriver.firefox.service.Service(driver))


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, report):
        self.driver.get("about:blank")
        self.driver.get(Path(report, "index.html").resolve().as_uri())

    def all(self, selector):
        return self.driver.find_elements("css selector", selector)

    def __getitem__(self, selector):
        element = self.all(selector)[0]
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        return element

    def text(self, selector):
        return self.all(selector)[0].text

    def wait_for(self, words, selector):
        WebDriverWait(self.driver, 20, 0.05).until(lambda _: words in self.text(selector))

    def slide_to(self, index):
        self.driver.execute_script("slider.value = arguments[0]; slider.dispatchEvent(new Event('input'))", index)

    def energy(self):
        return float(self.all("#totals tr:nth-child(2) td")[3].text.split()[0])


@pytest.fixture(scope="module", params=[(chromium, "chromedriver"), (firefox, "geckodriver")], ids=["chromium", "firefox"])
def page(request):
    start, driver = request.param
    programs = shutil.which(start.__name__), shutil.which(driver)
    if not all(programs):
        pytest.skip(f"{start.__name__} and {driver} are not both installed")
    with start(*programs) as browser:
        browser.set_window_size(1300, 900)
        yield Page(browser)


def last_energy(table):
    return pytest.approx(float(rows_of(table)[-1]["energy_erg"]), rel=6e-3)


def test_one_region_works_offline_and_runs_no_text_of_a_header(page, clean):
    shutil.copytree(clean / "out", "out")
    edit(paths("out", "Srll")[2], PDFITERM=HOSTILE, PRPARA1=HOSTILE)
    run("report", "out", "-o", "report", "--figures", "pdf")
    assert not re.search(r"""(src|href)=["']?https?:""", Path("report/index.html").read_text())
    page.open("report")
    width = page["#slider"].size["width"]
    page.slide_to(2)
    assert page.driver.title == "poynting report" and page["#slider"].size["width"] == width
    for words in (HOSTILE, "Faraday residual", '"bmin":250', "Free energy injected", "Positive is upward",
                  "± is one standard deviation"):
        assert words in page.text("body")
    pictures = page.all("#maps img")
    WebDriverWait(page.driver, 20).until(lambda _: all(each.get_property("naturalWidth") >= 300 for each in pictures))
    assert len(pictures) == 4 and all("_003000_" in each.get_attribute("src") for each in pictures)
    links = {Path("report", name) for name in page.driver.execute_script(
        "return [...document.querySelectorAll('#budget a[href]')].map((a) => a.getAttribute('href'))")
             if not name.startswith(("#", "data:"))}
    assert all(path.exists() for path in links) and links > set(Path("report").glob("*.pdf"))


def test_a_gap_and_a_failed_record_differ(page, clean):
    shutil.copytree(clean / "out", "out", ignore=shutil.ignore_patterns("*_001800_*"))
    damaged = paths("out", "Elonpdfi", "_004200_")[0]
    damaged.write_bytes(damaged.read_bytes()[:-5760])
    run("report", "out", "-o", "report", code=3)
    page.open("report")
    assert "Gaps take 0.200 of those hours" in page.text("#summary") and "1 record failed" in page.text("#summary")
    gap, failure = (page.all(f"#charts figure:first-child path[fill='{colour}']") for colour in ("#d6d6d6", "#fabfbf"))
    assert len(gap) == len(failure) == 2 and gap[0].rect["x"] + gap[0].rect["width"] < failure[0].rect["x"]
    assert page.text("#leftOut").split() == ["2011.02.15_00:42:00.000_TAI", "failed"]


@pytest.fixture
def two_runs(clean):
    run("run", clean / "in", "-o", "fit", *SMALL, "--method", "fit", "--from", "2011.02.15_00:10_TAI")
    run("report", "fit", clean / "out", "-o", "report")


def test_names_and_numbers_agree_after_back(page, two_runs):
    page.open("report")
    Select(page["#region"]).select_by_index(1)
    page.wait_for("by fit", "#name")
    page.driver.get(Path("report/page").resolve().as_uri() + "/report.90000.20110215_000600_TAI.Br.png")
    for method, table in (("fit", "rates.90000.fit.csv"), ("pdfi", "rates.90000.csv")):
        page.driver.back()
        page.wait_for(f"by {method}", "#name")
        assert Select(page["#region"]).first_selected_option.text.endswith(method)
        assert page.energy() == last_energy(f"report/{table}")


def test_ratios_are_against_the_first_run_and_a_change_of_run_keeps_the_time(page, two_runs):
    page.open("report")
    assert page.text("#reference") == "fit" and [cell.text
                                                 for cell in page.all("#agreement tr:first-child td")][1::2] == ["fit", "1.00"]
    page.slide_to(3)
    Select(page["#region"]).select_by_index(1)
    page.wait_for("00:42:00.000_TAI (3 of 4)", "#time")


def test_runs_without_a_common_interval_say_so(page, clean):
    run("run", clean / "in", "-o", "slow", *SMALL, "--method", "fit", *sets(cadence=1440))
    run("report", clean / "out", "slow", "-o", "report")
    page.open("report")
    assert "no interval in common" in page.text("#comparison") and "Injected" not in page.text("#comparison")


def test_a_reader_can_find_an_area_on_the_maps(page, clean):
    run("report", clean / "out", "-o", "report", '--set=budget.areas=[{"name": "spot", "circle": [30, -15, 0.2]}]')
    page.open("report")
    page["#charts figure svg"].click()
    assert "(3 of 5)" in page.text("#time")
    assert page.driver.execute_script("return document.querySelector('.frame').getBoundingClientRect().top") < 200
    header, frame = keywords(clean / "out", "Srll"), page[".frame"]
    width = 0.03 * (header["NAXIS1"] - header["NPADL"] - header["NPADR"])

    def pointed(share):
        ActionChains(page.driver, 0).move_to_element_with_offset(frame, int(share * frame.size["width"]), 0).perform()
        return [float(word) for word in re.findall(r"-?[\d.]+", page.text(".keys output"))]

    assert page.text(".names") == "spot" and pointed(0.25) == pytest.approx([30 + width / 4, -15], abs=0.01)
    ActionChains(page.driver, 0).double_click().perform()
    assert pointed(0.25) == pytest.approx([30 + width / 4, -15], abs=0.01)
    assert pointed(-0.25) == pytest.approx([30, -15], abs=0.01)
    ActionChains(page.driver, 0).click_and_hold().move_by_offset(frame.size["width"] // 4, 0).release().perform()
    area = json.loads(page.text("#viewed"))
    assert area["lon"] == pytest.approx([30 - width / 4, 30 + width / 4], abs=0.01)
    run("report", clean / "out", "-o", "report", "--tables", f"--set=budget.areas={json.dumps([area])}")


def test_several_regions_open_on_a_table_that_sorts(page):
    for number, twist in ((1, 0.5), (2, -1), (3, 1)):
        run("synth", "-o", f"in/{number}", "--size", "45x38", "--records", 3,
            *sets(synth__number=11000 + number, synth__twist=twist))
    run("run", "in", "-o", "out", *SMALL, *sets(output__segments="[]"))
    run("report", "out", "-o", "report")
    page.open("report")
    assert len(page.all("#plane circle")) == 3 and page.all("script[src]") == []
    rows = sorted(rows_of("report/regions.csv"), key=lambda row: float(row["helicity_open_Mx2"]))
    for order in (rows, rows[::-1]):
        next(each for each in page.all("#regions button") if each.text.startswith("Open helicity")).click()
        assert [each.text for each in page.all("#regions a")] == [f"AR {row['region']}" for row in order]
    page["#regions a"].click()
    page.wait_for(f"AR {rows[-1]['region']}", "#name")
    assert page.energy() == last_energy(f"report/rates.{rows[-1]['region']}.csv")
    assert "output.segments=all" in page.text("#mapping")
    page.slide_to(1)
    time.sleep(0.3)
    page.driver.back()
    page.wait_for("3 regions", "#overview")
    page.driver.forward()
    page.wait_for("(2 of 2)", "#time")
