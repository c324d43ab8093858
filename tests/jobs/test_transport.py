from concurrent.futures import ThreadPoolExecutor
from queue import Empty

from kombu import Connection

from apps.jobs.transport import Transport


def test_racing_readers_get_each_message_whole_and_once(tmp_path):
    folders = {"data_folder_in": tmp_path, "data_folder_out": tmp_path}
    channel = Connection(transport=Transport, transport_options=folders).channel()

    def read_while(writing):
        found = []
        while not writing.done() or channel._size("long"):
            try:
                found.append(channel._get("long")["number"])
            except Empty:
                continue
        return found

    with ThreadPoolExecutor(4) as pool:
        writing = pool.submit(lambda: [channel._put("long", {"number": n}) for n in range(50)])
        readers = [pool.submit(read_while, writing) for _ in range(3)]
    assert sorted(number for reader in readers for number in reader.result()) == list(range(50))
