"""The page, in Chromium."""

import http.server
import json
import os
import shutil
import threading
from pathlib import Path

import pytest
from benchmarks.browser import chromium
from selenium.webdriver import ActionChains, Keys

import jscd
from helpers import JSCD, run, wait_for

CAPTION = "<img src=x onerror=document.title=1> 31 km"
SHORT = "--seconds", 6, "--enhance", "off"


class Page:
    def __init__(self, driver):
        self.driver = driver

    def __getitem__(self, selector):
        return self.driver.find_element("css selector", selector)

    def open(self, link):
        self.driver.get(link)
        self.shows("#total", "icture")

    def shows(self, selector, words):
        text = "return document.querySelector(arguments[0])?.innerText ?? ''"
        wait_for(lambda: words in self.driver.execute_script(text, selector))

    def press(self, name):
        def enabled():
            buttons = self.driver.find_elements("tag name", "button")
            return [button for button in buttons if button.text == name and button.is_enabled()]

        wait_for(enabled)
        enabled()[0].click()

    def keys(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def script(self, text):
        return self.driver.execute_script(text)


@pytest.fixture(scope="module")
def driver():
    with chromium() as opened:
        yield opened


@pytest.fixture
def page(driver):
    driver.get_log("browser")
    driver.set_window_size(1280, 1000)
    yield Page(driver)
    faults = [
        entry
        for entry in driver.get_log("browser")
        if entry["source"] in ("javascript", "security")
    ]
    driver.get("about:blank")
    assert not faults


def test_a_newcomer_is_asked_for_a_call_sign_and_practises_by_keyboard(station, page):
    page.open(station(*SHORT).link)
    page.shows("#settings", "Set up your station")
    page.keys("no", Keys.ENTER)
    page.shows("#settings-error", "a callsign is 3 to 12")
    page.keys(Keys.BACKSPACE, "0call", Keys.ENTER)
    page.shows("h1", "N0CALL")
    page["#test-card"].send_keys(Keys.ENTER)
    page.shows("#arrivals", "Strong, at 15 dB")
    assert "s on the air" in page["#outline"].text and page["#snr-row"].is_displayed()
    page["#start"].send_keys(Keys.ENTER)
    page.shows("#sender", "N0CALL")
    page.shows("#send-words", "Sent")
    page.shows("#pictures", "N0CALL · no. 1 · practice")
    assert page.script("return waterfall.getContext('2d').getImageData(99, 0, 1, 1).data[3]")


def test_the_crop_and_the_drawn_caption_are_what_is_sent(station, page):
    page.open(station("--mode", "lora", "--callsign", "N0CALL", "--send-to", "a.pkt").link)
    page["#file"].send_keys(os.path.abspath("sent.png"))
    page.shows("#outline", "201 \N{MULTIPLICATION SIGN} 150")
    page["#crop"].send_keys(
        Keys.SHIFT, *[Keys.ARROW_LEFT] * 25, Keys.NULL, *[Keys.ARROW_RIGHT] * 30
    )
    ActionChains(page.driver).drag_and_drop_by_offset(page["#grip"], 0, -30).perform()
    page["#caption"].send_keys("WWWW")
    page["#draw"].click()
    page.press("Send")
    page.shows("#send-words", "Sent")
    (got,) = jscd.unpack([Path("a.pkt").read_bytes()])
    (height, width), sent = got.picture.shape[:2], jscd.load_picture("sent.png")
    assert abs(height - 120) <= 1 and abs(width - 100) <= 1 and got.status["caption"] == "WWWW"
    assert (
        jscd.psnr(sent[:90, -width:], got.picture[:90])
        > 25
        > jscd.psnr(sent[100:118, -width:], got.picture[100:118])
    )


def test_send_and_tune_key_the_rig_and_stop_escape_and_a_kill_release_it(station, page, rig, card):
    ours = station("--callsign", "N0CALL", "--send-to", card, "--rig", rig.address)
    page.open(ours.link)
    page.press("Test card")
    for begin, end in (
        ("Send", lambda: page.press("Stop")),
        ("Tune", lambda: page.keys(Keys.ESCAPE)),
        ("Send", ours.process.kill),
    ):
        assert rig.is_keyed() is False
        page.press(begin)
        rig.until(True)
        page.shows("#badge", "On the air")
        end()
        rig.until(False)
    page.shows("#badge", "No connection")


def test_a_dropped_recording_is_decoded_and_its_words_stay_text(station, page):
    run(
        JSCD,
        "tx",
        "sent.png",
        "--mode",
        "ssb",
        "--seconds",
        6,
        "--callsign",
        "N1CALL",
        "--caption",
        CAPTION,
        "-o",
        "a.wav",
    )
    ours = station("--callsign", "N0CALL")
    page.open(ours.link)
    page.script(
        """const input = document.createElement("input");
        Object.assign(input, { type: "file", id: "spare" });
        input.onchange = () => {
          const dataTransfer = new DataTransfer();
          dataTransfer.items.add(input.files[0]);
          document.dispatchEvent(new DragEvent("drop", { dataTransfer }));
        };
        document.body.append(input);"""
    )
    page["#spare"].send_keys(os.path.abspath("a.wav"))
    page.shows("#pictures", CAPTION)
    ours.end()
    page.open(station().link)
    page.shows("#latest-words", f"N1CALL · no. 1 · {CAPTION}")
    assert page.driver.title == "jscd station"


def test_a_watcher_on_a_phone_sees_a_large_gallery_a_page_at_a_time(station, page):
    os.mkdir("received")
    for number in range(5000):
        os.link("sent.png", f"received/{number}.png")
        note = {
            "time": f"2026-01-01T00:00:00.{number:04}Z",
            "number": number,
            "caption": "W" * 120,
            "snr": float("nan"),
        }
        Path(f"received/{number}.json").write_text(
            json.dumps(note if number else {"time": [], "snr": "x"})
        )
    shared = station("--listen", "127.0.0.1", "--callsign", "N0CALL")
    page.driver.set_window_size(360, 800)
    page.open(shared.link)
    page.shows("#total", "1 to 24 of 5000")
    assert not page["#send"].is_displayed() and not page["#open-settings"].is_displayed()
    assert (
        page.script("return performance.getEntries().filter(r => /pictures/.test(r.name)).length")
        <= 25
    )
    page.press("Older")
    page.shows("#pictures li", "no. 4976")
    page.driver.get("about:blank")
    page.open(shared.own_link)
    assert page["#send"].is_displayed() and "#" not in page.driver.current_url
    assert page.script("return document.documentElement.scrollWidth <= innerWidth")


def test_another_sites_page_gets_nothing_through_the_browser(station, page, rig, card):
    os.mkdir("received")
    shutil.copy("sent.png", "received/a.png")
    ours = station("--callsign", "N0CALL", "--send-to", card, "--rig", rig.address)
    page.driver.get(ours.link.replace("127.0.0.1", "elsewhere.test"))
    assert "does not go by that name" in page["body"].text
    with http.server.ThreadingHTTPServer(
        ("127.0.0.1", 0), http.server.SimpleHTTPRequestHandler
    ) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        page.driver.get(f"http://127.0.0.1:{other.server_port}/")
        outcomes = page.driver.execute_async_script(
            """const [link, done] = arguments;
            const image = Object.assign(new Image(), { src: `${link}pictures/a.png` });
            const tune = fetch(`${link}api/tune`, { method: "POST", mode: "no-cors" });
            Promise.allSettled([fetch(`${link}api/settings`), tune, image.decode()])
              .then((all) => done(all.map((each) => each.status)));""",
            ours.link,
        )
        other.shutdown()
    page.driver.get_log("browser")
    assert (
        outcomes == ["rejected"] * 3
        and not ours.get("state")["sending"]
        and rig.is_keyed() is False
    )
