"""The pages, in headless Chromium."""

import json
import os
import shutil
from pathlib import Path
from urllib.parse import urlencode

import pytest
from selenium import webdriver
from selenium.common.exceptions import NoAlertPresentException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support import expected_conditions as conditions
from selenium.webdriver.support.ui import WebDriverWait

MARKUP = "</textarea></title><img id=planted src=x onerror=alert(1)>'\"><script>alert(2)</script>"
HOSTILE = f"""
PREFIX k: <https://w3id.org/kindred/terms/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
<javascript:alert(3)> a k:Person ; rdfs:label '''Mallory {MARKUP}''' ;
    k:parent <urn:x:parent>, <javascript:alert(3)> ; k:occupation <javascript:alert(4)> ;
    k:variantName [ k:nameString '''Eve {MARKUP}''' ] ; <javascript:alert(5)> '''{MARKUP}''' .
<urn:x:parent> a k:Person ; rdfs:label '''Parent {MARKUP}''' .
"""


def start_browser(with_javascript):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    for flag in f"{flags} disable-component-update disable-sync disable-dev-shm-usage".split():
        options.add_argument(f"--{flag}")
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    if not with_javascript:
        options.add_argument("--blink-settings=scriptEnabled=false")
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    service = webdriver.ChromeService(executable_path=shutil.which("chromedriver"))
    return webdriver.Chrome(options, service)


@pytest.fixture(scope="module")
def browser():
    with start_browser(with_javascript=True) as browser:
        yield browser


@pytest.fixture(scope="module")
def browser_without_javascript():
    with start_browser(with_javascript=False) as browser:
        yield browser


def find(browser, selector):
    return browser.find_element(By.CSS_SELECTOR, selector)


def leave_by(browser, action):
    address = browser.current_url
    action()
    WebDriverWait(browser, 30).until(conditions.url_changes(address))


def test_from_a_search_to_an_explanation_and_a_query(serve, browser_without_javascript):
    browser = browser_without_javascript
    browser.get(serve())
    leave_by(browser, lambda: find(browser, "[name=q]").send_keys("anne mcafrey", Keys.ENTER))
    assert "No agent" in find(browser, "main").text
    find(browser, "[name=q]").clear()
    leave_by(browser, lambda: find(browser, "[name=q]").send_keys("anne mccafrey", Keys.ENTER))
    leave_by(browser, find(browser, ".results a").click)
    assert find(browser, "h1").text == "McCaffrey, Anne"

    child = browser.find_element(By.XPATH, "//dt[.='Child']/following-sibling::dd[1]")
    assert child.text == "McCaffrey, Todd, 1956- inferred"
    leave_by(browser, find(child, ".inferred").click)
    assert find(browser, "h1").text == "McCaffrey, Todd, 1956- is a child of McCaffrey, Anne"
    assert "McCaffrey, Anne is a parent of McCaffrey, Todd" in find(browser, ".steps").text
    assert "are reciprocals" in find(browser, ".steps").text

    leave_by(browser, browser.find_element(By.LINK_TEXT, "Query").click)
    leave_by(browser, find(browser, "form button").click)
    assert "McCaffrey, Anne k:child McCaffrey, Todd, 1956-" in find(browser, "table").text


def test_the_picture_leads_to_the_neighbour(serve, browser):
    browser.get(f"{serve()}/sample/todd-mccaffrey")
    leave_by(browser, find(browser, ".wide svg a[href*=anne-mccaffrey]").click)
    assert find(browser, "h1").text == "McCaffrey, Anne"


def test_the_editor_completes_local_terms(serve, browser):
    vocabulary = Path(__file__).parents[1] / "cases/own-terms/local.toml"
    browser.get(f"{serve('--vocab', vocabulary)}/sparql")
    editor = find(browser, "#query")
    editor.clear()
    editor.send_keys("ASK { ?a local:superviso", Keys.TAB)
    assert editor.get_property("value") == "ASK { ?a local:supervisor"


def test_the_editor_completes_terms_switches_inference_and_points_at_errors(serve, browser):
    browser.get(f"{serve()}/sparql")
    editor = find(browser, "#query")
    editor.clear()
    editor.send_keys("SELECT ?o { sample:anne-mccaffrey k:chil")
    assert find(browser, "#completions [aria-selected=true]").text == "k:child"
    leave_by(browser, lambda: editor.send_keys(Keys.TAB, " ?o }", Keys.CONTROL, Keys.ENTER))
    assert find(browser, "tbody").text == "sample:todd-mccaffrey McCaffrey, Todd, 1956-"

    find(browser, "[name=infer][value=false]").click()
    leave_by(browser, find(browser, "form button").click)
    assert find(browser, "#results").text.startswith("0 rows")

    leave_by(browser, lambda: find(browser, "#query").send_keys("\n}", Keys.CONTROL, Keys.ENTER))
    assert "line 2" in find(browser, "#error").text
    script = "const e = document.activeElement; return e.value.slice(0, e.selectionStart)"
    assert browser.execute_script(script).count("\n") == 1
    assert [entry for entry in browser.get_log("browser") if entry["source"] != "network"] == []


def assert_inert(browser):
    with pytest.raises(NoAlertPresentException):
        browser.switch_to.alert.dismiss()
    assert browser.find_elements(By.CSS_SELECTOR, "#planted, body script, [onerror]") == []
    for link in browser.find_elements(By.CSS_SELECTOR, "[href]"):
        assert link.get_dom_attribute("href").startswith(("/", "#", "http://", "https://"))
    assert MARKUP in browser.execute_script(
        "return document.body.textContent"
        " + [...document.querySelectorAll('input')].map(input => input.value)"
    )


def test_markup_and_javascript_iris_stay_text_on_every_page(serve, browser, tmp_path):
    file = tmp_path / "hostile.ttl"
    file.write_text(HOSTILE)
    server, mallory = serve(file), "javascript:alert(3)"
    everything = f"SELECT * {{ VALUES ?s {{ <{mallory}> }} ?s ?p ?o }} # {MARKUP}"
    for path, parameters in [
        ("/", {}),
        ("/search", {"q": "mallory"}),
        ("/search", {"q": f"eve {MARKUP}"}),
        ("/agent", {"iri": mallory}),
        ("/agent", {"iri": "urn:x:parent"}),
        ("/explain", {"s": "urn:x:parent", "p": "k:child", "o": mallory}),
        ("/path", {"from": "urn:x:parent", "to": mallory}),
        ("/path", {"from": MARKUP, "to": mallory}),
        ("/vocab", {"q": MARKUP}),
        ("/sparql", {"query": everything}),
        ("/sparql", {"query": MARKUP}),
    ]:
        browser.get(f"{server}{path}?{urlencode(parameters)}")
        assert_inert(browser)

    browser.get(f"{server}/check")
    find(browser, "[type=file]").send_keys(str(file))
    find(browser, "form button").click()
    WebDriverWait(browser, 30).until(lambda _: "1 violation" in browser.page_source)
    assert_inert(browser)


def test_the_block_for_search_engines_is_json_that_the_policy_allows(serve, browser, tmp_path):
    file = tmp_path / "hostile.ttl"
    file.write_text(HOSTILE)
    server = serve(file)
    browser.get_log("browser")
    browser.get(f"{server}/agent?iri=urn:x:parent")
    block = find(browser, "script[type='application/ld+json']").get_attribute("textContent")
    assert json.loads(block)["name"] == f"Parent {MARKUP}"
    assert browser.get_log("browser") == []


def test_no_page_is_wider_than_a_phone(serve, browser):
    server = serve()
    phone = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
    pages = ["", "search?q=a", "vocab", "terms/parent", "sample/anne-mccaffrey", "path", "check"]
    for page in [*pages, "sparql?" + urlencode({"query": "SELECT * { ?s ?p ?o } LIMIT 5"})]:
        browser.get(f"{server}/{page}")
        assert browser.execute_script("return document.documentElement.scrollWidth") <= 360, page
    browser.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})
