from tests.reporting.sites import emitter, period, snapshot_of, stored_site


def test_a_mark_posted_for_an_entry_settles_it(api, api_of, regulator, site):
    def entries():
        return {entry["uid"]: entry for entry in api.read("calendar/entries/", site=site.pk)["entries"]}

    entry = next(entry for entry in entries().values() if entry["deadline"] == "2tp")
    api.add("deadline-marks/", **{name: entry[name] for name in ("site", "deadline", "year", "quarter")})
    assert entries()[entry["uid"]]["state"] == "done"
    assert api.ask("get", "calendar/entries/", {"download": "ics"}).content.startswith(b"BEGIN:VCALENDAR")
    assert api_of(regulator).read("calendar/entries/") == {"entries": []}


def test_greenhouse_gases_follow_a_posted_potential(api, ecologist, enterprise):
    snapshot = snapshot_of({"0001": [emitter(1, "0410")]})
    site = stored_site(ecologist, enterprise, snapshot, period(0, {"0001": {"0410": 2}}))
    api.add("warming-potentials/", site=site.pk, first_year=2026, methane=28, basis="МГЭИК")
    path = f"sites/{site.pk}/"
    assert api.read(f"{path}greenhouse/")["tables"]["summary"]["rows"][0]["cells"][-1] == 2 * 28
    assert api.ask("get", f"{path}greenhouse-file/").content.startswith(b"PK")
    assert list(api.faults("get", f"{path}greenhouse/", {"year": 2020})) == ["year"]
