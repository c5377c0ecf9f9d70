from acquisition.quality import ChannelQuality
from acquisition.signal import StreamInfo
from bci_app.workflows.check import SignalReport


def test_the_carer_reads_plain_words_and_the_json_keeps_the_status():
    info = StreamInfo(name="board", channels=("Cz",), rate=250.0)
    report = SignalReport(info, [ChannelQuality("Cz", "railed")], 250.0, 0, 0)
    assert report.advice[0].startswith("Cz (no contact): ")
    assert "railed" not in report.advice[0]
    assert report.as_json()["channels"][0]["status"] == "railed"
