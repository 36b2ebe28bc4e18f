"""Finding a card, and finding it again, on a stand-in for /proc/asound and PortAudio's list."""

import errno
import os

import pytest

from chipsynthd.audio import cards, search
from chipsynthd.audio.messages import DeviceError, Trouble
from chipsynthd.audio.outputs import Device

ONBOARD = "HDA Intel PCH", "HDA Intel PCH at 0xf7f10000 irq 33", "ALC892 Analog"
USB = "Scarlett 2i2 USB", "Focusrite Scarlett 2i2 USB at usb-1, high speed", "USB Audio"
TWIN = USB[0], USB[1].replace("usb-1", "usb-2"), USB[2]
MOVED = USB[0], USB[1].replace("usb-1", "usb-3"), USB[2]
OTHER_USB = "Komplete USB", "Komplete USB at usb-4", "USB Audio"


class Computer:
    """ALSA's `default` is a sound server if `server` is set, and else the default card."""

    def __init__(self, folder):
        self.folder, self.errors, self.server, self.listings = folder, {}, None, 0
        (folder / "asound").mkdir()

    def plug(self, *plugged):
        numbered = [(number, card) for number, card in enumerate(plugged) if card]
        (self.folder / "asound/cards").write_text(
            "".join(
                f"{number:2} [Card{number:<11}]: Driver - {name}\n{'':22}{long_name}\n"
                for number, (name, long_name, _) in numbered
            )
        )
        (self.folder / "asound/pcm").write_text(
            "".join(
                f"{number:02}-00: id : {card[2]} : playback 1 : capture 1\n"
                f"{number:02}-02: id : Microphone : capture 1\n"
                for number, card in numbered
            )
        )

    def route(self, name):
        if name != "default":
            return cards.Route(errno.ENOENT)
        if self.server:
            return cards.Route(0 if self.server == "up" else errno.EHOSTDOWN)
        number = int(os.environ["ALSA_PCM_CARD"])
        pcm = next((each for each in cards.pcms() if each.card == number), None)
        error = self.errors.get(number, 0 if pcm else errno.ENOENT)
        return cards.Route(error, None if error else pcm)

    def open(self, node, flags, real=os.open):
        if error := self.errors.get(int(node.name.partition("C")[2][0])):
            raise OSError(error, os.strerror(error))
        return real(os.devnull, flags)

    def listed(self):
        self.listings += 1
        free = [each for each in cards.pcms() if each.card not in self.errors]
        names = [f"{each.card_name}: {each.name} ({each.address})" for each in free]
        names += ["sysdefault"] * bool(free) + ["default"] * (not self.route("default").error)
        return [
            Device(n, name, "ALSA", 2, 48_000, name == "default") for n, name in enumerate(names)
        ]

    def find(self, wanted=None, had=None):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(os, "open", self.open)
            return search.find_device(wanted, had, self.listed)

    def refusal(self, wanted=None, had=None):
        with pytest.raises(DeviceError) as raised:
            self.find(wanted, had)
        return raised.value.failure.trouble, str(raised.value)


@pytest.fixture
def computer(tmp_path, monkeypatch):
    computer = Computer(tmp_path)
    monkeypatch.setattr(cards, "PROC", tmp_path)
    monkeypatch.setattr(cards, "route", computer.route)
    monkeypatch.setenv("ALSA_PCM_CARD", "0")
    return computer


@pytest.mark.parametrize("wanted", [None, "default", "scarlett", "hw:0,0", "USB: Audio", "7"])
def test_a_busy_card_is_named_though_another_is_free(computer, wanted):
    computer.plug(USB, ONBOARD)
    computer.errors[0] = errno.EBUSY
    trouble, text = computer.refusal(wanted)
    assert trouble is Trouble.BUSY and "'Scarlett 2i2 USB' is busy" in text


def test_a_busy_card_does_not_explain_a_wrong_name(computer):
    computer.plug(USB)
    computer.errors[0] = errno.EBUSY
    assert computer.refusal("Motu")[0] is Trouble.ABSENT


def test_a_card_that_the_service_may_not_open(computer):
    computer.plug(USB)
    computer.errors[0] = errno.EPERM
    trouble, text = computer.refusal()
    assert trouble is Trouble.DENIED and "service or container" in text and "group" not in text


def test_at_the_start_any_card_will_do_unless_the_default_was_named(computer):
    computer.server = "down"
    computer.plug(None, USB)
    assert computer.find()[0].name.endswith("(hw:1,0)")
    assert computer.refusal("default")[0] is Trouble.ABSENT


@pytest.mark.parametrize("wanted", [None, "default", "0", "hw:0,0", "Scarlett"])
def test_it_waits_for_its_card_and_finds_it_under_another_number(computer, wanted):
    computer.plug(USB)
    first, had = computer.find(wanted)
    computer.plug(ONBOARD)
    assert computer.refusal(wanted, had)[1] == "the sound device 'Scarlett 2i2 USB' has gone"
    computer.plug(ONBOARD, MOVED)
    computer.errors[1] = errno.EBUSY
    assert computer.refusal(wanted, had)[0] is Trouble.BUSY
    assert computer.listings == 1
    computer.errors.clear()
    device, place = computer.find(wanted, had)
    assert (device.name, place.pcm.card) == (first.name.replace("hw:0", "hw:1"), 1)


def test_a_twin_is_not_taken_for_it(computer):
    computer.plug(USB, TWIN)
    _, had = computer.find("hw:0,0")
    computer.plug(TWIN)
    assert computer.refusal("hw:0,0", had)[0] is Trouble.ABSENT
    computer.plug(TWIN, USB)
    assert computer.find("hw:0,0", had)[0].name.endswith("(hw:1,0)")


def test_a_name_that_the_user_gave_may_mean_a_new_card_but_ours_comes_first(computer):
    computer.plug(ONBOARD, USB)
    _, had = computer.find("USB")
    computer.plug(ONBOARD, OTHER_USB)
    assert computer.find("USB", had)[0].name.startswith("Komplete")
    computer.plug(ONBOARD, OTHER_USB, USB)
    assert computer.find("USB", had)[0].name.startswith("Scarlett")


@pytest.mark.parametrize("wanted", [None, "default"])
def test_no_card_is_touched_while_the_sound_server_is_away(computer, wanted):
    computer.plug(ONBOARD)
    computer.server = "up"
    _, had = computer.find(wanted)
    computer.server = "down"
    assert computer.refusal(wanted, had)[0] is Trouble.ABSENT and computer.listings == 1
    computer.server = "up"
    assert computer.find(wanted, had)[0].name == "default"


def test_on_other_systems_a_device_is_known_by_its_name(computer):
    def listing(*names):
        return lambda: [
            Device(n, name, "Core Audio", 2, 48_000, n == 0) for n, name in enumerate(names)
        ]

    _, had = search.find_device(None, None, listing("Headphones", "Speakers"))
    with pytest.raises(DeviceError, match="'Headphones' has gone"):
        search.find_device(None, had, listing("Speakers"))
    assert search.find_device(None, had, listing("Speakers", "Headphones"))[0].index == 1
