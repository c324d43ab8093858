def test_a_program_confirms_what_the_volume_marks(api, enterprise, plant):
    assert api.read(f"{plant}claims/") == {"claims": []}
    api.finish(f"{plant}run/")
    claim = next(one for one in api.read(f"{plant}claims/")["claims"] if "0301: ПДК с.с." in one["subject"])
    asked = {"enterprise": enterprise.pk, "subject": claim["subject"], "value": claim["value"]}
    assert "document" in api.faults("post", "confirmations/", asked)
    made = api.add("confirmations/", **asked, document="СанПиН 1.2.3685-21")
    assert made["author"] and {**claim, "confirmation": made["id"]} in api.read(f"{plant}claims/")["claims"]
    assert api.faults("post", "confirmations/", {**asked, "document": "Второй раз"})
    assert "value" in api.faults("patch", f"confirmations/{made['id']}/", {"value": "1 мг/м³"})
