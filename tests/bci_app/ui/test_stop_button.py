from unittest.mock import Mock

from PyQt6.QtCore import QRect

from bci_app.output.own_escapes import OWN_CLICKS
from bci_app.ui.application import application
from bci_app.ui.presenting.stop_button import StopButton


def test_the_carers_click_stops_and_the_persons_own_does_not():
    application()
    button = StopButton("Stop", QRect(0, 0, 800, 600), stop := Mock())
    button.click()
    with OWN_CLICKS.sending():
        button.click()
    button.close()
    assert stop.call_count == 1
