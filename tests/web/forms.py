"""Posts a page's form as a browser would."""

from html.parser import HTMLParser


class _Fields(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values, self.open = {}, None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "input" and "name" in given and given.get("type") not in ("checkbox", "radio", "file"):
            self.values[given["name"]] = given.get("value") or ""
        elif tag == "input" and "checked" in given:
            self.values[given["name"]] = given.get("value", "on")
        elif tag in ("select", "textarea"):
            self.open = given.get("name")
            if tag == "textarea":
                self.values[self.open] = ""
        elif tag == "option" and self.open and ("selected" in given or self.open not in self.values):
            self.values[self.open] = given.get("value") or ""

    def handle_data(self, data):
        if self.open and self.lasttag == "textarea":
            self.values[self.open] += data.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None


def fields_of(response):
    parser = _Fields()
    parser.feed(response.text)
    return parser.values


def submit(client, url, changes=()):
    return client.post(url, {**fields_of(client.get(url)), **dict(changes)})
