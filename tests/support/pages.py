"""Reads a report as a browser would."""

import base64
from html.parser import HTMLParser
from xml.etree import ElementTree


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(source)
        self.text = " ".join(self.text.split())
        self.images = [values for tag, values in self.tags if tag == "img"]

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def drawn_text(self):
        sources = (image["src"].removeprefix("data:image/svg+xml;base64,") for image in self.images)
        return [text for source in sources for text in ElementTree.XML(base64.b64decode(source)).itertext()]
