"""Formulas and a slider in Firefox, from disk. Playwright cannot drive an ordinary Firefox."""

import json
import os
import shutil
import subprocess
import time
from contextlib import closing

import pytest
import websocket

NO_FIREFOX = "no Firefox was found: install one, or set FIREFOX to its path"
PATIENCE = 180  # seconds
# With no name resolved, none of Firefox's own services can reach the network.
PREFERENCES = {
    "network.dns.disabled": True,
    "network.proxy.type": 0,
    "network.trr.mode": 5,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.normandy.enabled": False,
    "browser.region.update.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "dom.push.connection.enabled": False,
    "extensions.update.enabled": False,
    "media.gmp-manager.updateEnabled": False,
}
FORMULAS = r"""async () => {
  await MathJax.startup.promise;
  await setEveryFormula();
  const prose = document.querySelector("article").cloneNode(true);
  prose.querySelectorAll("pre, code, mjx-container, script").forEach(e => e.remove());
  return {
    drawn: [...document.querySelectorAll("mjx-math")].filter(e => e.offsetWidth).length,
    faults: document.querySelectorAll("mjx-merror").length,
    raw: prose.textContent.match(/\\[([].{0,30}/g),
  };
}"""
TAKE_A_SLIDER = """async () => {
  await startEveryExplorer();
  const slider = document.querySelector(".explorer input[type=range]");
  slider.focus();
  return slider.value === slider.max;
}"""
EXPLORER = """async () => {
  await new Promise(done => setTimeout(done));
  const box = document.activeElement.closest(".explorer");
  return {
    value: document.activeElement.ariaValueText,
    results: box.querySelector("[aria-live]").textContent,
    marks: [...box.querySelectorAll("svg .role-mark > *")].map(e => e.outerHTML).join(),
  };
}"""
HOME, END = "\ue011", "\ue010"  # WebDriver's codes for these keys


class Tab:
    """Firefox's first tab, by the standard protocol WebDriver BiDi."""

    def __init__(self, socket):
        self._socket = socket
        self._ask("session.new", capabilities={})
        self._context = self._ask("browsingContext.getTree")["contexts"][0]["context"]

    def _ask(self, method, **params):
        self._socket.send(json.dumps({"id": 1, "method": method, "params": params}))
        answer = json.loads(self._socket.recv())
        assert answer["type"] == "success", answer
        return answer["result"]

    def open(self, url):
        self._ask("browsingContext.navigate", context=self._context, url=url, wait="complete")

    def run(self, function):
        code, target = f"({function})().then(JSON.stringify)", {"context": self._context}
        ended = self._ask("script.evaluate", expression=code, target=target, awaitPromise=True)
        assert ended["type"] == "success", ended["exceptionDetails"]["text"]
        return json.loads(ended["result"]["value"])

    def press(self, key):
        strokes = [{"type": stroke, "value": key} for stroke in ("keyDown", "keyUp")]
        keyboard = {"type": "key", "id": "keyboard", "actions": strokes}
        self._ask("input.performActions", context=self._context, actions=[keyboard])


def port_of(firefox, profile):
    """Firefox chooses a free port on the loopback address, and notes it in its profile."""
    note, deadline = profile / "WebDriverBiDiServer.json", time.monotonic() + PATIENCE
    while not (note.is_file() and note.stat().st_size):
        assert firefox.poll() is None, "Firefox stopped as it started"
        assert time.monotonic() < deadline, "Firefox did not start in time"
        time.sleep(0.1)
    return json.loads(note.read_bytes())["ws_port"]


@pytest.fixture
def tab(tmp_path):
    names = [os.environ["FIREFOX"]] if "FIREFOX" in os.environ else ["firefox-esr", "firefox"]
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(NO_FIREFOX)
    lines = (f'user_pref("{name}", {json.dumps(value)});' for name, value in PREFERENCES.items())
    (tmp_path / "user.js").write_text("\n".join(lines))
    command = [program, "--headless", "--no-remote", "--profile", tmp_path]
    command += ["--remote-debugging-port", "0", "about:blank"]
    with subprocess.Popen(command, env=os.environ | {"HOME": str(tmp_path)}) as firefox:
        try:
            address = f"ws://127.0.0.1:{port_of(firefox, tmp_path)}/session"
            options = {"suppress_origin": True, "http_no_proxy": ["127.0.0.1"]}
            with closing(websocket.create_connection(address, PATIENCE, **options)) as socket:
                yield Tab(socket)
        finally:
            firefox.terminate()


def test_formulas_are_set_and_a_slider_moves_its_chart(built, tab):
    tab.open((built / "notebooks" / "sousselier.html").as_uri())
    formulas = tab.run(FORMULAS)
    assert formulas["drawn"] > 10
    assert (formulas["faults"], formulas["raw"]) == (0, None)

    at_its_end = tab.run(TAKE_A_SLIDER)
    before = tab.run(EXPLORER)
    tab.press(HOME if at_its_end else END)
    after = tab.run(EXPLORER)
    assert [part for part in before if after[part] == before[part]] == []
