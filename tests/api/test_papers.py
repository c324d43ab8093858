import pytest

from tests.volumes.helpers import docx_text


@pytest.mark.slow
def test_a_document_beside_the_volume_has_its_own_readiness_print_and_freshness(api, plant):
    kinds = {remark["kind"] for remark in api.read(f"{plant}readiness/", document="inventory")["remarks"]}
    assert "no_mobile" in kinds
    assert "no_wind_rose" not in kinds
    assert "document" in api.faults("post", f"{plant}print/", {"document": "nmy"})
    api.ask("post", f"{plant}print/", {"document": "nmu", "extension": "xlsx"}, status=400)
    done = api.finish(f"{plant}print/", document="nmu", extension="docx", working=True)
    volume = f"volumes/{done['volume']}/"
    assert [api.read(volume)[name] for name in ("document", "working")] == ["nmu", True]
    assert "Контроль выполнения мероприятий" in docx_text(api.ask("get", f"{volume}file/").content)
    assert api.read(f"{volume}freshness/")["stale"] is False
