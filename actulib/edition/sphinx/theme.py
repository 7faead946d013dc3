"""Mend what Jupyter Book and its theme put on every page."""

from typing import Any

import actulib


def set_options(app: Any, config: Any) -> None:
    """Here, since options set in ``_config.yml`` would replace all of Jupyter Book's."""
    options = config.html_theme_options
    footer = options.get("extra_footer", "")
    options["extra_footer"] = footer.replace("{version}", actulib.__version__)
    # From disk it shows a page's raw source. A chapter has a link of its own, which saves it.
    options["use_download_button"] = False


def leave_out_thebe(app: Any) -> None:
    """Jupyter Book adds Thebe's script twice, which is an error, even with live code turned off."""
    if app.config.html_theme_options.get("launch_buttons", {}).get("thebe"):
        return
    for event in ("env-before-read-docs", "doctree-resolved"):
        for listener in list(app.events.listeners[event]):
            if listener.handler.__module__ == "sphinx_thebe":
                app.disconnect(listener.id)


def mend_page(app: Any, name: str, template: str, context: dict[str, Any], page: Any) -> None:
    """Runs after the theme has filled ``context``."""
    # Without a mode the theme logs an error, and then chooses this one.
    context.setdefault("default_mode", "auto")
    if not app.config.html_favicon:  # A browser would ask for one, and log that it is missing.
        context["metatags"] = context.get("metatags", "") + '<link rel="icon" href="data:,">'
    if "body" in context:  # This name would hide the word "code" from voice control.
        context["body"] = context["body"].replace(' aria-label="Toggle hidden content"', "")
    if contents := context.get("generate_toctree_html"):
        context["generate_toctree_html"] = lambda *a, **k: _with_toggles_named(contents(*a, **k))


def _with_toggles_named(sidebar: Any) -> Any:
    """The arrow that lists a page's subpages has no words for a screen reader."""
    for toggle in sidebar.select("a + details > summary"):
        toggle["aria-label"] = f"Pages under {toggle.parent.find_previous_sibling('a').text}"
    return sidebar
