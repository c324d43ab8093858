from pathlib import Path

from playwright.sync_api import expect

from apps.jobs.models import Job
from apps.reporting.models import Period
from tests.conftest import sign_in
from tests.fleet.stations import files_in, filled_copies, filled_quarter, station
from tests.jobs.helpers import run_jobs
from tests.reporting.sites import section_one, set_today


class CountingUser:
    """Choosing a file counts as two clicks: one opens the dialogue, and one picks the file."""

    def __init__(self, page):
        self.page, self.clicks = page, 0
        page.route("**/progress/", self._work)

    def _work(self, route):
        """The job runs while the browser's question waits, since the tests' database takes one at a time."""
        run_jobs()
        route.continue_()

    def press(self, name, role="button"):
        self.clicks += 1
        self.page.get_by_role(role, name=name, exact=True).click()

    def download(self, name, role):
        with self.page.expect_download() as download:
            self.press(name, role)
        return Path(download.value.path()).read_bytes()

    def upload(self, data):
        self.clicks += 2
        file = {"name": "книга.xlsx", "mimeType": "application/octet-stream", "buffer": data}
        self.page.locator("[type=file]").set_input_files(file)
        self.press("Загрузить и проверить")

    def wait_for_job(self):
        expect(self.page.locator("main")).to_contain_text("Выполнено: 40 из 40.", timeout=60_000)


def test_forty_stations_are_made_reported_and_filed_in_under_twenty_clicks(
    live_server, page, ecologist, enterprise, monkeypatch
):
    set_today(monkeypatch, "2026-10-15")
    station(ecologist, enterprise, "Типовая ГРС")
    sign_in(page, live_server.url, "ecologist")
    user = CountingUser(page)
    user.press(enterprise.name, "link")
    user.press("Создать по образцу", "link")
    rows = [
        {
            "Наименование объекта": f"ГРС-{n}",
            "Код объекта ОНВ": f"53-0156-{n:06d}-П",
            "Филиал": "Северное ЛПУМГ" if n <= 20 else "Южное ЛПУМГ",
            "Широта": 51 + n / 100,
            "Долгота": 55,
            "Источник 0001: Высота, м": 4 + n / 10,
        }
        for n in range(1, 41)
    ]
    user.upload(filled_copies(user.download("XLSX", "link"), rows))
    user.press("Создать 40 объектов")
    user.wait_for_job()

    user.press("Внести из книги")
    user.upload(filled_quarter(user.download("Скачать XLSX", "button"), lambda name: int(name[4:]) / 8))
    expect(page.get_by_role("cell", name="можно закрыть")).to_have_count(40)
    user.press("Сохранить и закрыть период")
    user.wait_for_job()

    user.press("2-ТП и другие отчёты")
    user.press("Подготовить")
    user.wait_for_job()
    files = files_in(user.download("Скачать ZIP", "link"))

    assert user.clicks < 20
    assert (Job.objects.count(), Period.objects.filter(year=2026, quarter=3, closed=True).count()) == (3, 40)
    assert len(files) == 41  # with their list
    for n, row in enumerate(rows, 1):
        assert section_one(files[f"{row['Филиал']}/2-ТП (воздух) 2026 ГРС-{n}.xlsx"])[107][5] == n / 8

    # The table has them in the order of their numbers, and ticks outlast a sorting and a search.
    page.get_by_role("link", name="К объектам").click()
    names = page.locator("th[scope=row] a")
    expect(names).to_have_text([*(f"ГРС-{n}" for n in range(1, 41)), "Типовая ГРС"])
    page.get_by_label("Отметить филиал: Южное ЛПУМГ").check()
    page.get_by_role("link", name="Выброшено, т").click()
    expect(names.first).to_have_text("ГРС-40")
    expect(page.locator("#ticked")).to_have_text("Отмечено: 20")
    page.get_by_label("Найти объект").fill("грс-3")
    expect(names).to_have_text([*(f"ГРС-{n}" for n in range(39, 29, -1)), "ГРС-3"])
    expect(page.locator("#ticked")).to_have_text("Отмечено: 10")
    page.reload()
    expect(names).to_have_count(11)
