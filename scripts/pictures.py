"""Takes the pictures of the guide and the README from a fresh demo: python -m scripts.pictures"""

import os
import shutil
import tempfile
from io import BytesIO
from pathlib import Path
from typing import Any

import django
import pypdfium2
from django.urls import reverse
from PIL import Image
from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).parent.parent
GUIDE = ROOT / "static/guide"
WINDOW = {"width": 1280, "height": 760}
# The pages of the gas field that need no click, by the name of their picture.
PAGES = {
    "overview": "site",
    "sources": "source-list",
    "results": "site-results",
    "norms": "site-norms",
    "volume": "site-volume",
}


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from tests.installation import Installation  # it imports the models

    GUIDE.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Installation(folder) as demo, sync_playwright() as driver:
        demo.start("demo")
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_context(viewport=WINDOW, locale="ru-RU", base_url=demo.url).new_page()
        page.set_default_timeout(180_000)
        page.goto("/login/")
        page.fill("[name=username]", "ecologist")
        page.fill("[name=password]", demo.passwords["ecologist"])
        page.get_by_role("button", name="Войти").click()
        api = DemoApi(demo)
        save_computed_site(page, api)
        save_forms(page, api)


class DemoApi:
    def __init__(self, demo: Any) -> None:
        self.demo, self.token = demo, demo.token("ecologist")

    def rows(self, path: str) -> list[dict[str, Any]]:
        return self.ask("GET", f"{path}?page_size=1000").json()["results"]

    def site_named(self, word: str) -> int:
        return next(site["id"] for site in self.rows("sites/") if word in site["name"])

    def ask(self, method: str, path: str, body: object = None) -> Any:
        answer = self.demo.request(method, f"/api/v1/{path}", body, self.token)
        assert answer.status < 300, (path, answer.body)
        return answer

    def printed_volume(self, site: int) -> bytes:
        """Printing also computes the site."""
        from tests.installation import wait_for

        job = self.ask("POST", f"sites/{site}/print/", {"extension": "pdf"}).json()["id"]
        active = ("queued", "running")
        wait_for(lambda: self.ask("GET", f"jobs/{job}/").json()["status"] not in active, seconds=900, pause=2)
        return self.ask("GET", f"volumes/{self.rows('volumes/')[0]['id']}/file/").body


def show(page: Page, route: str, row: int, query: str = "") -> None:
    answer = page.goto(reverse(route, args=[row]) + query)
    assert answer and answer.ok, f"{route}: {page.inner_text('body')}"
    page.wait_for_load_state("networkidle")


def shoot(page: Page, name: str) -> None:
    page.wait_for_timeout(1000)
    page.locator(".htmx-request").first.wait_for(state="detached")
    save(Image.open(BytesIO(page.screenshot())), GUIDE / f"{name}.png")


def save_computed_site(page: Page, api: DemoApi) -> None:
    field = api.site_named("промысел")
    save_volume_page(api.printed_volume(field))
    for name, route in PAGES.items():
        show(page, route, field)
        shoot(page, name)
    show(page, "site-fee", field, "?year=2026")
    shoot(page, "fee")
    show(page, "site-map", field, "?code=0301")
    page.locator(".plan-point").first.click(force=True)
    page.get_by_text("Опасный ветер").first.wait_for()
    shoot(page, "map")


def save_forms(page: Page, api: DemoApi) -> None:
    station = api.site_named("Компрессорная")
    show(page, "mode-matrix", station)
    shoot(page, "modes")
    show(page, "period-entry", next(row["id"] for row in api.rows("periods/") if not row["closed"]))
    shoot(page, "quarter")
    show(page, "enterprise", api.rows("enterprises/")[0]["id"])
    shoot(page, "enterprise")
    show(page, "site-exchange", api.site_named("ПГБ"))
    page.set_input_files("[name=file]", ROOT / "tests/exchange/files/merged-3.3.xlsx")
    page.get_by_role("button", name="Прочитать").click()
    page.wait_for_url("**/uploads/**")
    shoot(page, "import")
    boiler = next(row["id"] for row in api.rows("equipment/") if row["method"] == "boiler")
    show(page, "equipment-edit", boiler)
    shoot(page, "equipment")


def save_volume_page(pdf: bytes) -> None:
    pages = pypdfium2.PdfDocument(pdf)
    page = next(one for one in pages if "— План снижения выбросов" in one.get_textpage().get_text_range())
    save(page.render(scale=1.5).to_pil(), ROOT / "docs/images/volume.png")


def save(picture: Image.Image, path: Path) -> None:
    """A palette makes the file a third of the size, and the wheel carries these files."""
    picture.convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(path, optimize=True)
    print(path.relative_to(ROOT))


if __name__ == "__main__":
    main()
