"""The picker of methods, pasting from Excel and the search in a long list."""

from playwright.sync_api import expect

from apps.inventory.models import Equipment
from tests.conftest import sign_in

FOUND = {
    "ДЭС": "diesel",
    "сварка": "welding",
    "окраска": "painting",
    "станок": "metalworking",
    "стоянка": "car-park",
    "аккумулятор": "battery-charging",
    "пуск ГПА": "gas-vent",
    "одоризация": "gas-vent",
    "КОС": "own",
}
PASTE = """(box, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_finding_a_method_and_filling_its_form(source, live_server, page):
    sign_in(page, live_server.url, "ecologist")
    picker = f"{live_server.url}/sources/{source.pk}/equipment/add/"
    page.goto(picker)
    for word, method in FOUND.items():
        page.fill("#method-search", word)
        links = page.locator("[data-words]:visible").evaluate_all("cards => cards.map(card => card.href)")
        assert f"{picker}{method}/" in links and f"{picker}entered/" not in links, word

    page.goto(f"{picker}turbine/")
    page.get_by_label("Найти в списке: Тип агрегата").fill("гпа 16")
    expect(page.locator(".choice-search button")).to_have_text(["ГПА-Ц-16"])
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    expect(page.locator("[name='in.unit_type']")).to_have_value("gpa-c-16")

    page.goto(f"{picker}entered/")
    page.fill("[name=name]", "Пост")
    page.get_by_label("Откуда взяты значения").fill("Расчёт в Excel")
    page.get_by_label("Код вещества, строка 1").evaluate(PASTE, "301\t0,5\t1\t2\r\n")
    expect(page.locator("#inputs .error")).to_contain_text("какие столбцы")
    block = "Вещество\tг/с\tт/год\r\n301 Азота диоксид\t0,5\t1,25\r\n703\t3,6E-09\t1E-07\r\n"
    page.get_by_label("Код вещества, строка 1").evaluate(PASTE, block)
    expect(page.locator("#preview #emission-0703")).to_be_visible()
    page.get_by_role("button", name="Сохранить").click()
    page.get_by_role("link", name="Изменить").wait_for()
    assert Equipment.objects.get().inputs["emissions"] == [
        {"code": "0301", "g_s": 0.5, "t_year": 1.25},
        {"code": "0703", "g_s": 3.6e-9, "t_year": 1e-7},
    ]
