from apps.web.differences import Difference, differences


def test_the_history_leaves_out_fields_that_have_no_label():
    run = {"program": "1.0.0", "last_change": 17, "snapshot_checksum": "78ef"}
    assert list(differences("runs.run", None, run)) == [Difference("Версия программы", "", "1.0.0")]
