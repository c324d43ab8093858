from django.core.files.uploadedfile import SimpleUploadedFile

from apps.api.schema import description
from apps.inventory.models import Site, Workshop
from apps.people.models import Invitation
from apps.web.models import Receipt
from tests.api.conftest import Api
from tests.conftest import ROOT

KEY = {"Idempotency-Key": "8e03978e-40d5"}


def test_a_repeat_gets_the_first_answer_and_other_content_is_refused(site, ecologist):
    api, shop = Api(ecologist), {"site": site.pk, "number": "1", "name": "Цех"}
    api.ask("post", "workshops/", {**shop, "name": ""}, 400, **KEY)  # a refusal does not spend the key
    first, second = (api.ask("post", "workshops/", shop, 201, **KEY) for _ in range(2))
    assert (second.json(), second["ETag"]) == (first.json(), first["ETag"])
    assert ("Idempotent-Replayed" in first, second["Idempotent-Replayed"]) == (False, "true")
    api.ask("post", "workshops/", {**shop, "number": "2"}, 422, **KEY)
    api.ask("post", "workshops/", shop, 400, **{"Idempotency-Key": "k" * 256})
    assert Workshop.objects.count() == 1


def test_an_upload_is_told_by_its_content(enterprise, ecologist):
    api, archive = Api(ecologist), (ROOT / "fixtures/demo/gas-distribution.json").read_bytes()

    def send(data):
        fields = {"enterprise": enterprise.pk, "file": SimpleUploadedFile("site.json", data)}
        return api.post("/api/v1/sites/import/", fields, headers=KEY).status_code

    assert [send(archive), send(archive), send(archive + b" ")] == [201, 201, 422]
    assert Site.objects.count() == 1


def test_an_invitations_link_is_neither_kept_nor_issued_twice(enterprise, administrator):
    api, body = Api(administrator), {"enterprise": enterprise.pk, "name": "Иванова", "role": "ecologist"}
    api.ask("post", "invitations/", body, 201, **KEY)
    api.ask("post", "invitations/", body, 409, **KEY)
    assert (Invitation.objects.count(), Receipt.objects.get().body) == (1, None)


def test_a_stranger_leaves_no_receipt(client, db):
    assert client.post("/api/v1/workshops/", headers=KEY).status_code == 401
    assert not Receipt.objects.exists()


def test_the_schema_offers_the_header_on_every_post():
    posts = [path["post"] for path in description()["paths"].values() if "post" in path]
    assert posts
    assert all("Idempotency-Key" in [one["name"] for one in post["parameters"]] for post in posts)
